def test_sign_in_page(page, axe):
    page.goto("/account/sign-in/")
    axe(page)
