from playwright.sync_api import expect

from accounts import links
from tests.accounts.helpers import NEW_PASSWORD, code_for
from tests.conftest import PASSWORD


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose_password(page, button):
    page.get_by_role("textbox", name="Password", exact=True).fill(NEW_PASSWORD)
    page.get_by_label("Password again").fill(NEW_PASSWORD)
    press(page, button)


def test_from_the_first_administrator_to_an_invited_person(page, open_page, axe):
    page.goto(links.first_administrator_path())
    page.get_by_label("E-mail address").fill("administrator@example.org")
    choose_password(page, "Create account")
    expect(page.locator(".error-summary")).to_be_focused()
    axe(page)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Full name")).to_be_focused()
    page.keyboard.type("Administrator")
    choose_password(page, "Create account")

    page.get_by_role("navigation", name="Main").get_by_role("link", name="People").click()
    axe(page)
    page.get_by_role("link", name="Invite a person").click()
    page.get_by_label("E-mail address").fill("preparer@example.org")
    page.get_by_label("Full name").fill("Preparer")
    press(page, "Invite")
    link = page.locator("[data-password-link]").input_value()
    axe(page)

    invited = open_page()
    invited.goto(link)
    choose_password(invited, "Set password")
    press(invited, "Preparer")
    press(invited, "Sign out")
    expect(invited.get_by_text("You are signed out.")).to_be_visible()
    axe(invited)


def test_a_second_factor_and_its_recovery_codes(page, user, sign_in, axe):
    sign_in(page, user)
    page.goto("/account/")
    axe(page)
    page.get_by_role("link", name="Set up").click()
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Confirm")
    page.get_by_label("Authenticator code").fill(code_for(page.inner_text("#totp-key")))
    axe(page)
    press(page, "Turn on")
    recovery_code = page.locator(".recovery-codes li").first.inner_text()

    page.context.clear_cookies()
    page.goto("/account/")
    page.get_by_label("E-mail address").fill(user.email)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    page.get_by_label("Code").fill(recovery_code)
    press(page, "Continue")
    expect(page.get_by_text("9 left")).to_be_visible()
    expect(page.get_by_role("cell", name="Second factor turned on")).to_be_visible()


def test_a_save_that_fails_is_announced_until_it_succeeds(page, user, sign_in):
    sign_in(page, user)
    page.goto("/account/")
    save = "htmx.ajax('POST', '/account/', {swap: 'none', values: {job_title: 'Manager'}}).catch(() => {})"
    banner = page.locator("#request-failed")

    page.context.set_offline(True)
    page.evaluate(save)
    expect(banner).to_contain_text("not saved. The server could not be reached.")
    page.context.set_offline(False)
    page.evaluate(save)
    expect(banner).to_be_hidden()
    user.refresh_from_db()
    assert user.job_title == "Manager"

    page.context.clear_cookies(name="fbio_session")
    page.evaluate(save)
    expect(banner).to_contain_text("You have been signed out.")


def test_a_form_is_still_taken_after_signing_in_again_in_another_tab(page, sign_in, user):
    sign_in(page, user)
    page.goto("/account/")
    page.get_by_label("Job title").fill("Shift engineer")
    (token,) = (each for each in page.context.cookies() if each["name"] == "csrftoken")
    page.context.add_cookies([token | {"value": "a" * 32}])
    with page.expect_navigation():
        page.get_by_label("Job title").press("Enter")
    user.refresh_from_db()
    assert user.job_title == "Shift engineer"
