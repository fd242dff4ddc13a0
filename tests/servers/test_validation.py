"""--validate, against real issuers."""

from harness.gitea import Gitea
from harness.scanning import ScanTest
from harness.vault import Vault


class Validation(ScanTest):
    def validate(self, issuer, server, text):
        (self.home / "deploy.env").write_text(text + "\n")
        scan = self.scan_whole("deploy.env", "--validate", "--issuer", issuer, "--issuer-url", f"{issuer}={server.url}")
        (validation,) = scan.found("validation")
        self.assertEqual((validation.pop("issuer"), validation.pop("host")), (issuer, server.authority))
        return validation

    def ask_gitea(self, token):
        return self.validate("gitea", Gitea.shared(), f"GITEA_TOKEN={token['sha1']}")

    def ask_vault(self, token):
        return self.validate("vault", Vault.shared(), f"VAULT_TOKEN={token}")

    def test_a_gitea_token_is_active_until_it_is_deleted(self):
        token = Gitea.shared().make_token()
        self.assertEqual(self.ask_gitea(token), {"status": "active", "identity": "tester"})
        Gitea.shared().delete_token(token["id"])
        self.assertEqual(self.ask_gitea(token), {"status": "inactive"})

    def test_a_gitea_token_that_may_not_read_its_user_is_active(self):
        token = Gitea.shared().make_token(scopes=("write:repository",))
        self.assertEqual(self.ask_gitea(token), {"status": "active"})

    def test_a_vault_token_is_active_until_it_is_revoked(self):
        token = Vault.shared().make_token(display_name="ci")
        self.assertEqual(
            self.ask_vault(token), {"status": "active", "identity": "token-ci", "scopes": ["default", "deploy"]}
        )
        Vault.shared().api("revoke", {"token": token})
        self.assertEqual(self.ask_vault(token), {"status": "inactive"})

    def test_a_vault_batch_token_is_active(self):
        self.assertEqual(self.ask_vault(Vault.shared().make_token(type="batch"))["status"], "active")

    def test_a_vault_token_that_may_not_look_itself_up_is_not_called_inactive(self):
        validation = self.ask_vault(Vault.shared().make_token(no_default_policy=True))
        self.assertEqual(validation["status"], "unknown")
        self.assertIn("default policy", validation["reason"])

    def test_a_vault_token_loses_one_use_and_only_when_its_issuer_is_named(self):
        vault = Vault.shared()
        token = vault.make_token(num_uses=5)
        self.ask_vault(token)
        unnamed = self.scan_whole("deploy.env", "--validate", "--issuer-url", f"vault={vault.url}")
        self.assertEqual(unnamed.findings[0]["validation"]["status"], "unchecked")
        self.assertEqual(vault.api("lookup", {"token": token})["data"]["num_uses"], 4)
