"""What cells say in English, German, Dutch and French."""

WEEKDAYS = tuple(
    names.split()
    for names in (
        "monday tuesday wednesday thursday friday saturday sunday",
        "montag dienstag mittwoch donnerstag freitag samstag sonntag",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
    )
)
MONTHS = tuple(
    names.split()
    for names in (
        "january february march april may june july august september october november december",
        "januar februar marz april mai juni juli august september oktober november dezember",
        "januari februari maart april mei juni juli augustus september oktober november december",
        "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
        "janner februar mrz",
        "januari februari mrt",
    )
)
CHOICES = {
    word: choice
    for choice, words in {
        "air": "flight plane luft flug luftfracht lucht avion aérien",
        "road": "truck lorry straße strasse lkw weg vrachtwagen route camion",
        "rail": "train bahn zug schiene spoor trein fer ferroviaire",
        "water": "sea ship ocean barge see schiff wasser zee schip binnenvaart mer maritime",
        "pickup": "load collect abholung laden ophalen enlèvement chargement",
        "delivery": "unload deliver lieferung zustellung entladen lossen levering livraison",
    }.items()
    for word in words.split()
}
COUNTRIES = {
    name: code
    for code, names in {
        "AT": "osterreich|oostenrijk|autriche",
        "BE": "belgien|belgie|belgique",
        "CH": "schweiz|zwitserland|suisse",
        "CZ": "czech republic|tschechien|tsjechie|tchequie",
        "DE": "d|deutschland|duitsland|allemagne",
        "DK": "danemark|denemarken",
        "ES": "spanien|spanje|espagne",
        "FR": "frankreich|frankrijk",
        "GB": "uk|england|scotland|wales|northern ireland|great britain|"
        "grossbritannien|verenigd koninkrijk|royaume-uni",
        "IT": "italien|italie",
        "LU": "luxemburg",
        "NL": "netherlands|holland|niederlande|nederland|pays-bas",
        "PL": "polen|pologne",
        "US": "united states of america|america|vereinigte staaten|etats-unis",
    }.items()
    for name in names.split("|")
}
PRIORITIES = {
    word: priority
    for priority, words in {
        100: "urgent highest critical dringend eilig spoed urgente",
        75: "high hoch hoog haute elevee",
        50: "medium normal standard mittel normaal gemiddeld moyenne normale",
        25: "low niedrig gering laag basse faible",
    }.items()
    for word in words.split()
}
