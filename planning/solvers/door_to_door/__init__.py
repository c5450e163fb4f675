"""Which way to send one shipment through a timetable whose departures may run late."""
