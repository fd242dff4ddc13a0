"""Repositories and owners, against a real Gitea."""

import base64

from harness.gitea import Gitea
from harness.scanning import ScanTest, line, secret


class CodeHost(ScanTest):
    def setUp(self):
        super().setUp()
        self.gitea = Gitea.shared()

    def test_private_repository_pull_request_and_wiki(self):
        owner = self.gitea.add_organisation("acme")
        private = self.gitea.add_repository("acme/vault", {"deploy.cfg": line("private")}, private=True)
        public = self.gitea.add_repository("acme/app", {"README": "nothing\n"})
        self.gitea.commit("acme/app", {"draft.cfg": line("review")}, new_branch="draft")
        self.gitea.api("POST", "/repos/acme/app/pulls", {"head": "draft", "base": "main", "title": "Draft"})
        self.gitea.api("DELETE", "/repos/acme/app/branches/draft")
        page = {"title": "Setup", "content_base64": base64.b64encode(line("wiki").encode()).decode()}
        self.gitea.api("POST", "/repos/acme/app/wiki/new", page)
        expected = [
            (public, "draft.cfg", secret("review")),
            (public.replace(".git", ".wiki.git"), "Setup.md", secret("wiki")),
            (private, "deploy.cfg", secret("private")),
        ]

        scan = self.scan_whole(owner, GITEA_TOKEN=self.gitea.token)
        self.assertEqual(scan.found("source", "path", "secret"), expected)
        self.assertIn("2 repositories listed, logged in as tester", scan.log)

        targets = [
            event["target"] for event in self.scan_whole("--list-targets", owner, GITEA_TOKEN=self.gitea.token).targets
        ]
        self.assertEqual(
            self.scan_whole(*targets, GITEA_TOKEN=self.gitea.token).found("source", "path", "secret"), expected
        )

        anonymous = self.scan_whole(owner)
        self.assertEqual(anonymous.found("source", "path", "secret"), expected[:2])
        self.assertIn("1 repository listed, not logged in", anonymous.log)

        self.assert_fails(self.scan(private), "denied")
        self.assert_fails(self.scan(owner, GITEA_TOKEN="0" * 40), "denied", "GITEA_TOKEN")
        self.assert_fails(self.scan(f"gitea+{self.gitea.url}/nobody", GITEA_TOKEN=self.gitea.token), "missing")

    def test_revoked_right(self):
        self.gitea.add_organisation("guarded")
        target = "gitea+" + self.gitea.add_repository("guarded/app", {"a.cfg": line("guarded")}, private=True)
        self.gitea.add_user("guest")
        token = self.gitea.make_token("guest")["sha1"]
        self.gitea.api("PUT", "/repos/guarded/app/collaborators/guest", {"permission": "read"})
        self.assertEqual(self.scan_whole(target, GITEA_TOKEN=token).found("secret"), [secret("guarded")])
        self.gitea.api("DELETE", "/repos/guarded/app/collaborators/guest")
        self.assert_fails(
            self.scan(target, GITEA_TOKEN=token), "missing", "not found"
        )  # Gitea will not say that it exists.

    def test_organisation_of_120_and_a_server_that_dies(self):
        gitea = self.enterContext(Gitea())
        owner = gitea.add_organisation("large")
        planted = (0, 49, 50, 119)
        for number in range(120):
            gitea.add_repository(f"large/r{number:03}", {"a.cfg": line(number)} if number in planted else None)
        scan = self.scan_whole(owner, GITEA_TOKEN=gitea.token)
        self.assertEqual(scan.found("secret"), sorted(map(secret, planted)))
        self.assertIn("120 repositories listed", scan.log)

        process = self.start(owner, GITEA_TOKEN=gitea.token)
        self.assertIn("listed", process.stderr.readline())
        gitea.kill()
        self.assert_fails(self.finish(process), "network", "connect")
