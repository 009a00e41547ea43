"""A preparer asks the officials to sign."""

from django.urls import reverse

from facilities import chain, changes
from facilities.models import Membership
from reports.jobs import notifications
from reports.models import Notification


def ask(client, mill):
    client.force_login(mill.preparer)
    url = reverse("reports:ask_for_signature", args=[mill.facility.pk, mill.evaluation.pk])
    return client.post(url, follow=True).text


def test_only_the_official_is_asked_and_only_once(client, mill, mail_server):
    ask(client, mill)
    assert f"Your request is in the inbox of: {mill.official}." in ask(client, mill)
    notifications.mail_due()
    [letter] = mail_server
    signing = reverse("reports:sign", args=[mill.facility.pk, mill.evaluation.pk])
    assert letter.to == [mill.official.email]
    assert f"Title: June test\nhttps://fbio.example.org{signing}\n" in letter.body

    client.force_login(mill.official)
    assert f'<a href="{signing}">{mill.preparer} asks you' in client.get("/inbox/").text
    assert changes.history(mill.evaluation).filter(action__startswith="asked").count() == 1
    assert chain.verify(mill.facility).intact


def test_an_evaluation_that_cannot_be_signed_is_not_handed_over(client, mill):
    mill.set_wind("60 mph")
    assert "Nobody was asked. This cannot be signed: 1 warning has no answer." in ask(client, mill)
    assert not Notification.objects.exists()


def test_signing_settles_the_request_of_every_official(client, mill, make_user):
    deputy = make_user("deputy")
    changes.save(Membership(facility=mill.facility, user=deputy, role="official"), None)
    ask(client, mill)
    assert notifications.unread(deputy).count() == 1
    submission = mill.sign()
    assert [notice.subject for notice in notifications.unread(deputy)] == [
        f"{submission} was submitted"
    ]
    assert f"Nothing has changed since {submission} was signed." in ask(client, mill)


def test_a_former_official_learns_nothing_of_the_draft(client, mill, mail_server):
    ask(client, mill)
    mill.facility.memberships.filter(user=mill.official).update(role="reviewer")
    notifications.mail_due()
    assert mail_server == []
    client.force_login(mill.official)
    assert "June test" not in client.get("/inbox/").text
    assert "There is no signing official to ask." in ask(client, mill)


def test_the_request_goes_with_its_draft(client, mill):
    ask(client, mill)
    changes.delete(mill.evaluation, mill.preparer)
    assert not Notification.objects.exists()
