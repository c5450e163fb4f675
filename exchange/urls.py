from django.urls import include, path

from . import services
from .views import arrangements, bids, coalitions, jobs, rounds

of_a_coalition = [
    path("invite/", coalitions.invite, name="invite"),
    path("leave/", coalitions.leave, name="leave"),
    path("autopilot/", coalitions.autopilot, name="autopilot"),
    path("start/", coalitions.start_round, name="start"),
    path("rules/", arrangements.rules, name="rules"),
    path("standing/", arrangements.standing_round, name="standing"),
    path("trial/", arrangements.trial, name="trial"),
    path("month/", arrangements.month, name="month"),
    path("month/statement.<slug:extension>", arrangements.month, name="month_statement"),
]
of_a_round = [
    path("suggest/", rounds.suggest, name="suggest"),
    path("select/", rounds.select, name="select"),
    path("terms/", rounds.terms, name="terms"),
    path("ready/", rounds.ready, name="ready"),
    path("sit-out/", rounds.act, {"action": services.sit_out}, "sit_out"),
    path("decline/", rounds.act, {"action": services.decline}, "decline"),
    path("cancel/", rounds.act, {"action": services.cancel}, "cancel"),
    path("statement.<slug:extension>", rounds.statement, name="statement"),
    path("bids/", bids.desk, name="desk"),
    path("bids/upload/", bids.upload, name="upload_bids"),
    path("bids/<uuid:batch>/withdraw/", bids.withdraw, name="withdraw_bids"),
]

app_name = "exchange"
urlpatterns = [
    path("", coalitions.home, name="home"),
    path("coalitions/new/", coalitions.found, name="found"),
    path("join/<str:secret>/", coalitions.join, name="join"),
    path("bids-template.<slug:extension>", bids.template, name="bids_template"),
    path("coalitions/<uuid:id>/", include(of_a_coalition)),
    path("jobs/for/<uuid:id>/", jobs.offer, name="offer_job"),
    path("jobs/<uuid:id>/", jobs.detail, name="job"),
    path("jobs/<uuid:id>/answer/", jobs.answer, name="answer_job"),
    path("rounds/<uuid:id>/", include(of_a_round)),
]
