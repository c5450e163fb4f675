"""Problems and answers in the JSON format of VROOM, the open-source routing engine."""
