"""Sign-in with an account, against a mock OpenID Connect provider on loopback."""

import oidc_provider_mock
import pytest
from playwright.sync_api import expect

from tests.support.browser import App, free_port, serve

pytestmark = [pytest.mark.journey, pytest.mark.filterwarnings("ignore:get_jwt_config")]  # the mock's own warning

SECRETS = """
[auth]
redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
cookie_secret = "a long text that is only for this test"
client_id = "h2core"
client_secret = "any"
server_metadata_url = "http://127.0.0.1:{provider}/.well-known/openid-configuration"
"""


def follow_link(browser, server, address):
    app = App(browser, f"{server.url}/costs?case=us_carriers&demand=0.5")
    app.press("Sign in with your account")
    app.page.locator("input[name=sub]").first.fill(address)
    app.page.get_by_role("button", name="Authorize").first.click()
    return app


def test_an_account_is_let_in_to_the_link_it_followed_and_a_stranger_is_not(browser, tmp_path):
    port = free_port()
    settings = {"H2CORE_OIDC": "1", "H2CORE_USERS": "@example.org", "HOME": str(tmp_path), "NO_PROXY": "127.0.0.1"}
    with oidc_provider_mock.run_server_in_thread() as provider:
        (tmp_path / ".streamlit").mkdir()
        (tmp_path / ".streamlit" / "secrets.toml").write_text(SECRETS.format(port=port, provider=provider.server_port))
        with serve(settings, port=port) as server:
            app = follow_link(browser, server, "planner@example.org")
            expect(app.page.get_by_role("heading", level=1)).to_have_text("Costs: US carriers")
            expect(app.slider("Demand penetration")).to_contain_text("50%")
            app.wait_for_design()
            app.wait_until_idle()
            with app.page.expect_download() as download:
                app.press("CSV")
            assert b"USD/kg" in download.value.path().read_bytes()

            stranger = follow_link(browser, server, "stranger@example.com")
            expect(stranger.page.get_by_text("Your account has no access")).to_be_visible()
            assert "US carriers" not in stranger.page.inner_text("body")
