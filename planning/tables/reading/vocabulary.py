"""What headers say in English, German, Dutch and French, without case, accents or spaces.

A table takes the entries for its own columns. Where two claim a word, the earlier one has it.
"""

_words = str.split

_NAMES = {
    "card": "ratecard tariff pricelist tarif tarifa preisliste tariefkaart grille",
    "zone": "area region tarifzone gebiet",
    "postcodes": "postcode postalcodes zip zips zipcodes plz postleitzahlen codespostaux "
    "topostcode topostcodes deliverypostcode destinationpostcode destinationpostcodes",
    "origin_postcodes": "frompostcode frompostcodes pickuppostcode originpostcode vonplz",
    "from_km": "kmfrom minkm distancefrom vonkm abkm",
    "to_km": "kmto maxkm distanceto uptodistance biskm",
    "from_kg": "kgfrom minkg minweight weightfrom fromweight vonkg abkg gewichtvon",
    "to_kg": "kgto maxkg maxweight weightto toweight uptoweight biskg gewichtbis",
    "from_pallets": "palletsfrom minpallets palettenvon",
    "to_pallets": "palletsto maxpallets palettenbis",
    "from_ldm": "ldmfrom minldm ldmvon",
    "to_ldm": "ldmto maxldm uptoldm ldmbis",
    "minimum_price": "minimumcharge mincharge minprice mindestpreis mindestfracht minimumtarief",
    "account": "accountno accountnumber accountcode customerno customernumber debitor "
    "debitorennummer kundennummer kundennr debiteur klantnummer",
    "applies": "when appliesto type",
    "percent": "percentage prozent procent pourcentage",
    "depot": "home base homebase standort heimatdepot standplaats",
    "qualifications": "qualification licence licences license licenses skills fuhrerschein "
    "qualifikationen rijbewijs permis",
    "absences": "absence absent leave holidays timeoff abwesenheit abwesenheiten urlaub afwezig "
    "verlof conges",
    "weekly_hours": "hours hoursperweek hoursaweek contracthours wochenstunden urenperweek "
    "heuresparsemaine",
    "usual_vehicle": "vehicle truck stammfahrzeug fahrzeug voertuig vehicule",
    "reference": "ref id order orderid orderno ordernr ordernumber orderref job jobid shipment "
    "shipmentid consignment label auftrag auftragsnummer auftragsnr sendung sendungsnummer "
    "referenz opdracht opdrachtnummer ordernummer zending referentie commande numerodecommande "
    "ourref ourreference con connote docket booking waybill awb tracking lieferschein stopid "
    "request",
    "base_price": "priceperrequest",
    "code": "id locationid locationcode siteid sitecode factoryid iata kurzel kurzzeichen",
    "name": "label location place site vehicle bezeichnung fahrzeug standort naam voertuig "
    "locatie nom vehicule lieu locationname sitename vehiclename",
    "service": "flight flightno flightnumber line routenumber trip flug flugnummer linie dienst "
    "vlucht lijn vol ligne",
    "origin": "from source shipfrom pickupid pickuplocation pickuparrivalwaypoint orig von start "
    "abholort ladeort ladestelle beladeort herkunft van herkomst laadplaats de origine "
    "lieudechargement",
    "destination": "to shipto dest deliveryid deliverylocation deliveryarrivalwaypoint nach ziel "
    "lieferort entladeort entladestelle naar bestemming losplaats vers a lieudelivraison",
    "start": "depot homedepot base home from startlocation startwaypoint startdepot startort von "
    "standplaats van depart",
    "end": "to endlocation endwaypoint enddepot ende ziel zielort nach einde eind naar fin arrivee",
    "ready": "readytime readyat readyfrom pickupfrom pickupstart pickupstarttime earliestpickup "
    "available release creationtime abholungab abholungvon abholbereit bereit bereitab ladenab "
    "ophalenvanaf ladenvanaf gereed enlevementapartirde enlevementdes pret",
    "pickup_until": "pickupby pickupto pickupend pickupendtime latestpickup abholungbis ladenbis "
    "ophalentot ladentot enlevementjusqua enlevementavant",
    "deliver_from": "windowstart windowfrom windowopen timewindowstart timewindowfrom twstart "
    "timefrom earliest notbefore zeitfenstervon zeitvon tijdvan deliveryfrom deliverystart "
    "deliverystarttime earliestdelivery lieferungab lieferungvon zustellungab leverenvanaf "
    "lossenvanaf livraisonapartirde livraisondes",
    "due": "windowend windowto windowclose timewindowend timewindowto twend timeto latest "
    "notafter zeitfensterbis zeitbis tijdtot deadline dueby deliverby deliveruntil deliveryuntil "
    "deliveryto deliveryend deliveryendtime latestdelivery requireddelivery "
    "committedcompletiontime lieferungbis zustellungbis liefertermin termin frist fallig "
    "leverentot lossentot uiterlijk livraisonjusqua livraisonavant echeance",
    "weight_kg": "weight grossweight totalweight wt kg mass gewicht bruttogewicht gesamtgewicht "
    "poids poidsbrut",
    "volume_m3": "volume totalvolume cube m3 cbm volumen inhoud",
    "pallets": "pallet palletcount plts noofpallets numberofpallets palletspaces spaces paletten "
    "anzahlpaletten stellplatze palletplaatsen palettes",
    "loading_metres": "ldm lm loadingmeters loadmetres loadmeters lademeter laadmeter laadmeters "
    "metreslineaires",
    "capacity_ldm": "ldm loadingmetres loadingmeters loadmetres lademeter laadmeter laadmeters "
    "metreslineaires",
    "capacity_kg": "capacity payload maxpayload maxload weight maxweight kapazitat nutzlast "
    "zuladung capaciteit laadvermogen capacite chargeutile",
    "gross_kg": "gvw gvm gvwr mam grossweight grossvehicleweight gesamtgewicht zgg zgm "
    "zulgesamtgewicht zulassigesgesamtgewicht totaalgewicht ptac",
    "height_m": "height vehicleheight hohe fahrzeughohe hoogte hauteur",
    "capacity_m3": "capacityvolume volume maxvolume ladevolumen volumen laadvolume",
    "capacity_pallets": "pallets maxpallets palletspaces palletcapacity spaces palettenplatze "
    "paletten stellplatze palletplaatsen palettes",
    "pickup_minutes": "loadtime loadingtime loading pickupduration ladezeit ladedauer beladezeit "
    "laadtijd tempsdechargement dureedechargement",
    "delivery_minutes": "servicetime serviceduration stoptime stopduration timeatstop droptime "
    "standzeit unloadtime unloadingtime unloading deliveryduration entladezeit entladedauer "
    "lostijd tempsdedechargement dureedelivraison",
    "location": "hub code depot site locationcode standort umschlagpunkt locatie lieu",
    "transfer_minutes": "transfer transfertime crossdock crossdocktime umschlag umschlagzeit "
    "overslagtijd transbordement",
    "handling_minutes": "handling handlingtime servicetime umschlagzeit standzeit behandeltijd "
    "manutention",
    "skills": "requirements equipment anforderungen ausstattung vereisten eisen uitrusting "
    "exigences equipement",
    "subcontract_price": "fremdvergabe frachtpreis charterprijs uitbesteding soustraitance",
    "revenue": "price sales umsatz erlos preis omzet opbrengst prijs recette prix",
    "customer": "client customername clientname shipper shippername kundenname kunde auftraggeber "
    "klant opdrachtgever",
    "priority": "prio prioritat prioriteit priorite",
    "count": "quantity qty numberofvehicles anzahl aantal nombre quantite",
    "fixed_cost": "fixedcosts fixkosten vastekosten coutfixe",
    "cost_per_km": "costperkilometer costperkilometre costkm kostenprokm kostenjekm kmsatz "
    "kostenperkm coutparkm",
    "cost_per_hour": "hourlyrate kostenprostunde kostenjestunde stundensatz kostenperuur "
    "uurtarief coutparheure couthoraire",
    "shift_start": "shiftfrom schichtbeginn schichtvon dienstbegin debutdeservice",
    "shift_end": "shiftuntil schichtende schichtbis diensteinde findeservice",
    "available_from": "starttimewindowstarttime verfugbarab beschikbaarvanaf disponibleapartirde",
    "available_until": "endtimewindowendtime verfugbarbis beschikbaartot disponiblejusqua",
    "latitude": "lat breite breitengrad breedtegraad",
    "longitude": "lon lng long lange langengrad lengtegraad",
    "time_zone": "tz zone zeitzone tijdzone fuseauhoraire",
    "opening_hours": "hours openingtimes openhours businesshours offnungszeiten openingstijden "
    "horaires heuresdouverture",
    "departure": "departs dep etd std scheduleddeparture abfahrt abflug vertrek depart",
    "arrival": "arrives arr eta sta scheduledarrival ankunft aankomst arrivee",
    "actual_departure": "atd istabfahrt werkelijkvertrek departreel",
    "actual_arrival": "ata istankunft werkelijkeaankomst arriveereelle",
    "cancelled": "canceled storniert ausgefallen annulliert geannuleerd annule",
    "mode": "travelmode transportmode verkehrstrager verkehrsmittel modaliteit modedetransport",
    "cost": "fare rate fixedfreightcost kosten preis prijs cout prix",
    "weekdays": "days daysofweek workdays wochentage verkehrstage arbeitstage dagen werkdagen "
    "jours",
    "valid_from": "gultigab geldigvanaf valabledu",
    "valid_until": "validto gultigbis geldigtot valablejusquau",
    "km": "distance entfernung strecke afstand",
    "minutes": "duration time traveltime fahrzeit dauer rijtijd duur duree",
    "vehicle": "truck fahrzeug lkw voertuig vehicule camion",
    "price": "bid charge preis gebot prijs bod prix offre",
    "day": "date datum tag dag jour",
    "action": "type activity aktion actie",
    "customer_reference": "customerref custref clientref clientreference yourref yourreference po "
    "ponumber purchaseorder customerorder customerpo kundenreferenz kundenref bestellnummer "
    "klantreferentie referenceclient",
    "service_level": "service servicetype servicecode serviceart versandart",
    "un_number": "un unno unnr uncode unnummer numeroonu",
    "contact": "contactname contactperson attention attn ansprechpartner kontakt contactpersoon",
    "phone": "tel telephone phonenumber phoneno telno mobile contactphone contactnumber telefon "
    "telefonnummer telefoon",
    "instructions": "instruction specialinstructions drivernotes anweisungen instructies consignes",
    "notes": "deliverynotes deliveryinstructions drivernotes instructions lieferhinweis",
    "vehicle_type": "trucktype type body fahrzeugtyp typ voertuigtype typedevehicule",
    "driver": "drivername fahrer chauffeur conducteur",
    "driver_phone": "drivermobile drivertel drivertelephone phone mobile fahrertelefon telefon",
    "max_minutes_aboard": "maxridetime maxtimeaboard maxtransittime maxtimeinvehicle",
    "not_with": "incompatiblewith keepapartfrom nichtmit zusammenladeverbot",
    "same_vehicle": "sametruck samevehiclegroup",
    "driving_rules": "drivershoursrules lenkundruhezeiten rijenrusttijden",
    "profile": "vehicleclass vehicleprofile profil profiel",
    "driver_needs": "licenceneeded licenceclass licencecategory fuhrerscheinklasse",
    "fuel": "fueltype kraftstoff brandstof carburant",
    "fuel_per_100km": "l100km litresper100km litersper100km",
    "notify_email": "notificationemail trackingemail avisemail avisierungsemail",
    # Not columns, but cells that fill several.
    "pickup_window": "pickuptimewindow pickupslot abholfenster ladefenster abholzeitfenster "
    "laadvenster ophaalvenster creneaudenlevement",
    "delivery_window": "deliverytimewindow deliveryslot slot timeslot appointment timewindow "
    "window lieferfenster zeitfenster lieferzeitfenster losvenster tijdvenster creneau "
    "creneaudelivraison",
    "shift": "workinghours schicht arbeitszeit werktijd horaires",
}
NAMES = {name: words.split() for name, words in _NAMES.items()}
_REMARKS = (
    "notes note comments comment remarks hinweis hinweise bemerkung bemerkungen notizen opmerking "
    "opmerkingen remarques"
)
# They are taken for the column only where the file has nothing better, the earlier one first.
_STAND_INS = {
    "instructions": _REMARKS,
    "notes": _REMARKS,
    "name": "registration reg regno regnumber numberplate licenceplate licenseplate plate vrn "
    "kennzeichen kenteken immatriculation fleetnumber fleetno vehicleid vehicleno vehiclenumber "
    "truck vehicletype trucktype type fahrzeugtyp typ company companyname customer customername "
    "firma kunde bedrijf klant societe description driver drivername fahrer chauffeur",
    "card": "customer kunde klant client",
    "code": "account accountno accountnumber accountcode customerno customernumber customercode "
    "customerid kundennummer kundennr klantnummer nummer",
    "customer": "account accountname",
    "origin": "depot warehouse lager",
}
STAND_INS = {name: words.split() for name, words in _STAND_INS.items()}

# The two ends of a request, which a part turns into a column: "pickup date", "Lieferort".
ENDS = {
    "pickup": "pickup collection collect loading shipper sender consignor abholung abhol lade "
    "absender ophalen ophaal laad afzender enlevement chargement expediteur",
    "delivery": "delivery deliver dropoff drop unloading consignee recipient receiver lieferung "
    "liefer zustell entlade empfanger levering lever los ontvanger livraison destinataire",
}
# Words that make one of the table's columns of an end: "Collect until", "Consignee phone".
OF_ENDS = {
    ("ready", "deliver_from"): "from after start earliest ab von vanaf",
    ("pickup_until", "due"): "until by to before end latest bis tot",
    ("pickup_window", "delivery_window"): "window timewindow slot appointment fenster zeitfenster",
    ("pickup_contact", "contact"): "contact contactname kontakt ansprechpartner",
    ("pickup_phone", "phone"): "phone tel telephone mobile telefon telefoon",
    ("instructions", "instructions"): "instructions notes note comments hinweis hinweise",
}
DATE_PARTS = {
    "date": "date day datum tag dag jour",
    "time": "time zeit uhrzeit tijd heure",
}
PLACE_PARTS = {
    "latitude": "latitude lat breite",
    "longitude": "longitude lon lng long lange",
    "position": "position coordinates coords latlon latlng gps koordinaten coordinaten coordonnees",
    "name": "name company firma naam nom",
    "street": "street address address1 addressline1 streetaddress strasse adresse anschrift "
    "straat adres rue",
    "number": "housenumber houseno streetnumber streetno hausnummer hausnr huisnummer huisnr",
    "line2": "address2 addressline2 adresszusatz",
    "postcode": "postcode postalcode zip zipcode plz postleitzahl codepostal",
    "town": "town city posttown suburb ort stadt woonplaats plaats stad ville",
    "state": "state statecode province county bundesland provincie",
    "country": "country countrycode land pays",
}
TOTALS = _words(
    "total totals sum grandtotal subtotal summe gesamt gesamtsumme zwischensumme totaal som "
    "totaux somme"
)
NUMBERS = _words("number no nr num nummer numero id")
UNIT = _words("unit uom weightunit weightuom einheit gewichtseinheit eenheid unite")

# Titles of yes/no columns that say what a request needs or a vehicle has.
NEEDS = _words(
    "tl lbw "
    "taillift liftgate tailgate lift ladebordwand hebebuhne laadklep hayon adr dangerousgoods "
    "hazmat hazardous gefahrgut chilled frozen refrigerated reefer fridge cooled "
    "temperaturecontrolled kuhlung gekuhlt kuhlware gekoeld frigo forklift moffett stapler "
    "mitnahmestapler heftruck crane hiab kran kraan grue pallettruck palletjack hubwagen twoman "
    "2man twoperson"
)
AROUND_NEEDS = _words(
    "need needs needed require requires required req reqd has with y n yes no erforderlich "
    "benotigt notig mit ja nein j nodig requis"
)

# An unknown column with one of these in its title may hold something that a plan has to keep.
LIMIT_WORDS = _words(
    "max maximum min limit load demand mass masse height length width time window due eta hours "
    "duration lift temp adr zeit uhr dauer hohe tijd heure delai"
)
LIMIT_STEMS = _words(
    "capacit kapazit weight gewicht poids payload nutzlast volum pallet palett deadline termin "
    "fenster uhrzeit ladezeit lieferzeit taillift temperat restrict danger hazard gefahr"
)
NO_LIMIT_WORDS = _words("created updated modified entered printed exported booked zone erstellt")
