"""What headers say in English, German, Dutch and French, without case, accents or spaces.

A table takes the entries for its own columns. Where two claim a word, the earlier one has it.
"""

_NAMES = {
    "reference": "ref id order orderid orderno ordernr ordernumber orderref job jobid shipment "
    "shipmentid consignment label auftrag auftragsnummer auftragsnr sendung sendungsnummer "
    "referenz opdracht opdrachtnummer ordernummer zending referentie commande numerodecommande",
    "code": "id locationid locationcode siteid factoryid iata kurzel kurzzeichen nummer",
    "name": "label location place site vehicle vehicletype trucktype type description bezeichnung "
    "fahrzeug fahrzeugtyp typ standort naam voertuig locatie nom vehicule lieu",
    "service": "flight flightno flightnumber line routenumber trip flug flugnummer linie dienst "
    "vlucht lijn vol ligne",
    "origin": "from source shipfrom pickupid pickuplocation pickuparrivalwaypoint orig von start "
    "abholort ladeort ladestelle beladeort herkunft van herkomst laadplaats de origine "
    "lieudechargement",
    "destination": "to shipto dest deliveryid deliverylocation deliveryarrivalwaypoint nach ziel "
    "lieferort entladeort entladestelle naar bestemming losplaats vers a lieudelivraison",
    "start": "depot base home from startlocation startwaypoint startdepot startort von standplaats "
    "van depart",
    "end": "to endlocation endwaypoint enddepot ende ziel zielort nach einde eind naar fin arrivee",
    "ready": "readyat readyfrom pickupfrom pickupstart pickupstarttime earliestpickup "
    "available release creationtime abholungab abholungvon abholbereit bereit bereitab ladenab "
    "ophalenvanaf ladenvanaf gereed enlevementapartirde enlevementdes pret",
    "pickup_until": "pickupby pickupto pickupend pickupendtime latestpickup abholungbis ladenbis "
    "ophalentot ladentot enlevementjusqua enlevementavant",
    "deliver_from": "deliveryfrom deliverystart deliverystarttime earliestdelivery lieferungab "
    "lieferungvon zustellungab leverenvanaf lossenvanaf livraisonapartirde livraisondes",
    "due": "deadline dueby deliverby deliveruntil deliveryuntil deliveryto deliveryend "
    "deliveryendtime latestdelivery requireddelivery committedcompletiontime lieferungbis "
    "zustellungbis liefertermin termin frist fallig leverentot lossentot uiterlijk "
    "livraisonjusqua livraisonavant echeance",
    "weight_kg": "weight grossweight kg mass gewicht bruttogewicht poids",
    "volume_m3": "volume m3 cbm volumen inhoud",
    "pallets": "pallet palletcount paletten stellplatze palettes",
    "capacity_kg": "capacity payload weight maxweight kapazitat nutzlast zuladung capaciteit "
    "laadvermogen capacite chargeutile",
    "capacity_m3": "capacityvolume volume maxvolume ladevolumen volumen laadvolume",
    "capacity_pallets": "pallets maxpallets paletten stellplatze palletplaatsen palettes",
    "pickup_minutes": "loadtime loadingtime loading pickupduration ladezeit ladedauer beladezeit "
    "laadtijd tempsdechargement dureedechargement",
    "delivery_minutes": "unloadtime unloadingtime unloading deliveryduration entladezeit "
    "entladedauer lostijd tempsdedechargement dureedelivraison",
    "handling_minutes": "handling handlingtime servicetime umschlagzeit standzeit behandeltijd "
    "manutention",
    "skills": "requirements equipment anforderungen ausstattung vereisten eisen uitrusting "
    "exigences equipement",
    "subcontract_price": "fremdvergabe frachtpreis charterprijs uitbesteding soustraitance",
    "revenue": "price sales umsatz erlos preis omzet opbrengst prijs recette prix",
    "customer": "client shipper shippername kunde auftraggeber klant opdrachtgever",
    "priority": "prio prioritat prioriteit priorite",
    "count": "quantity qty number anzahl aantal nombre quantite",
    "fixed_cost": "fixedcosts fixkosten vastekosten coutfixe",
    "cost_per_km": "costperkilometer costperkilometre costkm kostenprokm kostenjekm kmsatz "
    "kostenperkm coutparkm",
    "cost_per_hour": "hourlyrate kostenprostunde kostenjestunde stundensatz kostenperuur uurtarief "
    "coutparheure couthoraire",
    "shift_start": "shiftfrom schichtbeginn schichtvon dienstbegin debutdeservice",
    "shift_end": "shiftuntil schichtende schichtbis diensteinde findeservice",
    "available_from": "starttimewindowstarttime verfugbarab beschikbaarvanaf disponibleapartirde",
    "available_until": "endtimewindowendtime verfugbarbis beschikbaartot disponiblejusqua",
    "latitude": "lat breite breitengrad breedtegraad",
    "longitude": "lon lng long lange langengrad lengtegraad",
    "time_zone": "tz zone zeitzone tijdzone fuseauhoraire",
    "opening_hours": "hours offnungszeiten openingstijden horaires heuresdouverture",
    "departure": "departs dep etd std scheduleddeparture abfahrt abflug vertrek depart",
    "arrival": "arrives arr eta sta scheduledarrival ankunft aankomst arrivee",
    "actual_departure": "atd istabfahrt werkelijkvertrek departreel",
    "actual_arrival": "ata istankunft werkelijkeaankomst arriveereelle",
    "cancelled": "canceled storniert ausgefallen annulliert geannuleerd annule",
    "mode": "travelmode transportmode verkehrstrager verkehrsmittel modaliteit modedetransport",
    "cost": "fare rate fixedfreightcost kosten preis prijs cout prix",
    "weekdays": "days daysofweek wochentage verkehrstage dagen jours",
    "valid_from": "gultigab geldigvanaf valabledu",
    "valid_until": "validto gultigbis geldigtot valablejusquau",
    "km": "distance entfernung strecke afstand",
    "minutes": "duration time traveltime fahrzeit dauer rijtijd duur duree",
    "vehicle": "truck fahrzeug lkw voertuig vehicule camion",
    "price": "bid preis gebot prijs bod prix offre",
    "action": "type activity aktion actie",
    # Not columns, but cells that fill several.
    "pickup_window": "pickuptimewindow pickupslot abholfenster ladefenster abholzeitfenster "
    "laadvenster ophaalvenster creneaudenlevement",
    "delivery_window": "deliverytimewindow deliveryslot timewindow window lieferfenster "
    "zeitfenster lieferzeitfenster losvenster tijdvenster creneau creneaudelivraison",
    "shift": "workinghours schicht arbeitszeit werktijd horaires",
}
NAMES = {name: words.split() for name, words in _NAMES.items()}

# The two ends of a request, which a part turns into a column: "pickup date", "Lieferort".
ENDS = {
    "pickup": "pickup collection loading abholung abhol lade ophalen ophaal laad "
    "enlevement chargement",
    "delivery": "delivery dropoff unloading lieferung liefer zustell entlade levering "
    "lever los livraison",
}
DATE_PARTS = {
    "date": "date day datum tag dag jour",
    "time": "time zeit uhrzeit tijd heure",
}
PLACE_PARTS = {
    "latitude": "latitude lat breite",
    "longitude": "longitude lon lng long lange",
    "position": "position coordinates coords latlon latlng gps koordinaten coordinaten coordonnees",
    "street": "street address strasse adresse straat adres rue",
    "postcode": "postcode postalcode zip zipcode plz postleitzahl codepostal",
    "town": "town city ort stadt plaats stad ville",
    "country": "country countrycode land pays",
}
TOTALS = "total totals sum grandtotal subtotal summe gesamt gesamtsumme totaal som totaux somme"
