"""Git URLs and code hosts."""

import os
import signal
import subprocess

from harness.scanning import ScanTest, line, secret
from mocks import CodeHost, Reply, as_json, cut, once_each

TOKEN = os.urandom(12).hex()


class HostTest(ScanTest):
    def setUp(self):
        super().setUp()
        self.host = CodeHost(self)
        self.owner = f"github+{self.host.url}/acme"

    def plant(self, *names, listing="orgs/acme/repos", **fields):
        self.host.listings.setdefault(listing, []).extend(self.host.entry(name, **fields) for name in names)
        return [self.host.add(name, {"a.cfg": line(name)}) for name in names]


class Urls(HostTest):
    def test_review_refs_are_scanned_and_the_rest_goes_on(self):
        url = self.host.add("app", {"a.cfg": line(1)}, "refs/merge-requests/1/head")
        (self.home / "local.cfg").write_text(line(2))
        (self.home / "list").write_text(
            f"{self.host.url}/absent.git\n{url}\nfile://{self.host.root}/app.git\nlocal.cfg\n"
        )
        scan = self.scan("--files-from", "list")
        self.assertEqual(scan.found("source"), ["", f"file://{self.host.root}/app.git", url])
        self.assert_fails(scan, "missing")

    def test_a_password_in_the_url_is_used_and_never_shown_or_stored(self):
        self.host.token = TOKEN
        (url,) = self.plant("app")
        (self.home / ".gitconfig").write_text("[credential]\nhelper = store\n")
        scan = self.scan_whole(url.replace("//", f"//oauth2:{TOKEN}@"))
        self.assertEqual(scan.found("source"), [url])
        self.assertFalse((self.home / ".git-credentials").exists())
        refused = self.scan(url.replace("//", f"//other:{TOKEN}@"))
        self.assert_fails(refused, "denied")
        self.assertNotIn(TOKEN, scan.output + scan.log + refused.output + refused.log)

    def test_gits_own_helpers_apply_and_no_hosts_token_does(self):
        self.host.token = TOKEN
        (url,) = self.plant("app")
        tokens = dict.fromkeys(["GH_TOKEN", "GH_ENTERPRISE_TOKEN", "GITLAB_TOKEN", "GITEA_TOKEN"], TOKEN)
        self.assert_fails(self.scan(url, **tokens), "denied")
        (self.home / ".gitconfig").write_text("[credential]\nhelper = store\n")
        (self.home / ".git-credentials").write_text(self.host.url.replace("//", f"//oauth2:{TOKEN}@") + "\n")
        self.assertEqual(self.scan_whole(url).found("source"), [url])

    def test_ssh(self):
        self.plant("app")
        url = f"ssh://git@mock.test{self.host.root}/app.git"
        as_ssh = {"GIT_SSH_COMMAND": 'f() { eval "$2"; }; f', "GIT_SSH_VARIANT": "simple"}
        self.assertEqual(self.scan_whole(url, **as_ssh).found("source"), [url])

    def test_overload_passes_and_silence_ends(self):
        (url,) = self.plant("app")
        self.host.fault = once_each("git-upload-pack", Reply(503), Reply(429), cut(20))
        self.assertEqual(self.scan_whole(url).found("source"), [url])
        self.host.fault = lambda request, reply: cut(5, stalls=True)(reply)
        self.assert_fails(self.scan("--io-timeout=0.2", url), "network", "timed out")

    def test_clones_are_removed_however_the_run_ends(self):
        (url,) = self.plant("app")
        self.host.fault = lambda request, reply: cut(5, stalls=True)(reply)
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE):
            self.host.has_stalled.clear()
            process = self.start(url, f"file://{self.host.root}/app.git")
            self.wait_for_output(process)
            self.assertTrue(self.host.has_stalled.wait(60))
            self.assertEqual([path.stat().st_mode & 0o777 for path in self.temporary.iterdir()], [0o700])
            if ending == signal.SIGPIPE:
                process.stdout.close()
            else:
                process.send_signal(ending)
            self.assertEqual(process.wait(60), -ending)
            self.assertEqual(list(self.temporary.iterdir()), [])

    def test_own_settings_apply_only_when_trusted_and_only_there(self):
        rule = '[[rules]]\nid = "badge"\nregex = "badge-[0-9]{8}"\n[allowlist]\npaths = ["allowed"]\n'
        files = {"a.cfg": line(1), "allowed.cfg": line(2), "badge.txt": "badge-83125907\n"}
        plain = self.host.add("plain", files)
        baseline = next(text for text in self.scan(plain).output.splitlines() if secret(1) in text)
        baseline = baseline.replace(secret(1), "********") + "\n"
        own = self.host.add("own", files | {".uscan.toml": rule, ".uscan-baseline.jsonl": baseline})
        (self.home / ".uscan.toml").write_text('[allowlist]\npaths = ["cfg"]\n')
        usual = [(plain, "a.cfg"), (plain, "allowed.cfg")]
        self.assertEqual(
            self.scan_whole(own, plain).found("source", "path"), [(own, "a.cfg"), (own, "allowed.cfg"), *usual]
        )
        trusting = self.scan_whole("--trust-remote-config", own, plain)
        self.assertEqual(trusting.found("source", "path"), [(own, "badge.txt"), *usual])

        broken = self.scan("--trust-remote-config", self.host.add("broken", files | {".uscan.toml": "nonsense = 1\n"}))
        self.assert_fails(broken, "corrupt", ".uscan.toml")
        self.assertEqual(len(broken.findings), 2)

    def test_project_stands_in_for_the_first_path(self):
        (url,) = self.plant("app")
        (self.home / ".uscan.toml").write_text('[allowlist]\npaths = ["cfg"]\n')
        (self.home / "local.cfg").write_text(line(1))
        self.assertEqual(self.scan_whole("--project=.", url).findings, [])
        self.assertEqual(self.scan_whole(f"--project={url}", "local.cfg").found("path"), ["local.cfg"])

    def test_a_local_file_of_that_name_wins(self):
        (self.home / "s3:").mkdir()
        (self.home / "s3:/name").write_text(line(1))
        scan = self.scan_whole("s3://name")
        self.assertEqual(len(scan.findings), 1)
        self.assertIn("local file", scan.log)

    def test_a_malformed_target_ends_the_run_before_any_request(self):
        scan = self.scan(self.owner, f"github+https://me:{TOKEN}@mock.test/acme")
        self.assertEqual((scan.status, self.host.requests), (2, []))
        self.assertNotIn(TOKEN, scan.log)


class Owners(HostTest):
    def test_github_pages_wikis_and_forks(self):
        self.host.token = self.variables["GH_ENTERPRISE_TOKEN"] = TOKEN
        own = self.plant("acme/a", "acme/b", "acme/c", has_wiki=True, size=3)
        own.append(self.host.add("acme/c.wiki", {"Home.md": line("wiki")}))
        fork = self.plant("acme/fork", fork=True)
        scan = self.scan_whole(self.owner)
        self.assertEqual(scan.found("source"), own)
        self.assertEqual([(skip["source"], skip["reason"]) for skip in scan.skips], [(fork[0], "excluded")])
        self.assertIn("4 repositories listed, logged in as octo", scan.log)
        self.assertEqual(self.scan_whole("--forks", self.owner).found("source"), own + fork)

        listed = self.scan_whole("--list-targets", self.owner).targets
        self.assertEqual([event.get("size") for event in listed], [3072, 3072, 3072, None])
        self.assertEqual(self.scan_whole(*(event["target"] for event in listed)).found("source"), own)

    def test_a_token_goes_only_to_its_own_host(self):
        self.plant("acme/a")
        self.scan_whole(self.owner, GH_TOKEN=TOKEN, GITHUB_TOKEN=TOKEN, GITLAB_TOKEN=TOKEN, GITEA_TOKEN=TOKEN)
        self.assertEqual(self.host.credentials_seen(), [])

    def test_a_users_own_private_repositories(self):
        self.host.token = TOKEN
        urls = self.plant("octo/a", listing="user/repos")
        self.assertEqual(
            self.scan_whole(f"github+{self.host.url}/Octo", GH_ENTERPRISE_TOKEN=TOKEN).found("source"), urls
        )

    def test_gitlab_subgroups_over_tls(self):
        self.host = CodeHost(self, tls=True)
        self.host.token = self.variables["GITLAB_TOKEN"] = TOKEN
        urls = self.plant("top/sub/a", "top/sub/deep/b", listing="groups/top%2Fsub/projects")
        group = f"gitlab+{self.host.url}/top/sub"
        self.assert_fails(self.scan(group), "network", "certificate")
        self.assertEqual(self.scan_whole(group, SSL_CERT_FILE=self.host.certificate).found("source"), urls)
        query = self.host.asked_for("projects")[0].query
        self.assertEqual((query["include_subgroups"], query["with_shared"]), ("true", "false"))

    def test_shards_divide_by_repository(self):
        names = [f"acme/r{number}" for number in range(6)]
        self.host.listings["orgs/acme/repos"] = list(map(self.host.entry, names))
        urls = [self.host.add(name, {f"{number}.cfg": line(number) for number in range(4)}) for name in names]
        parts = [self.scan_whole(f"--shard={index}/2", self.owner).found("source") for index in (1, 2)]
        self.assertEqual(sorted(parts[0] + parts[1]), sorted(urls * 4))
        self.assertTrue(parts[0] and parts[1] and not set(parts[0]) & set(parts[1]))
        self.assertEqual(len(self.host.asked_for("info/refs")), 6)

    def test_rate_limits_and_empty_pages_pass(self):
        urls = self.plant("acme/a")
        empty = as_json([], Link='<?page=1>; rel="next"')
        self.host.fault = once_each("/repos", Reply(403, headers={"Retry-After": 0}), Reply(503), cut(3), empty)
        self.assertEqual(self.scan_whole(self.owner).found("source"), urls)
        self.host.fault = once_each("/repos", as_json({}, 403, X_RateLimit_Remaining=0, X_RateLimit_Reset=1 << 40))
        self.assert_fails(self.scan(self.owner), "network", "rate limit")

    def test_a_rate_limit_that_names_no_time_is_waited_out(self):
        self.host.fault = lambda request, reply: as_json({"message": "You have exceeded a secondary rate limit"}, 403)
        process = self.start(self.owner)
        self.assertIn("waiting 60 seconds", process.stderr.readline())
        process.terminate()
        self.assertEqual(self.finish(process).status, -signal.SIGTERM)

    def test_a_listing_that_is_not_whole_is_an_error_and_is_still_scanned(self):
        urls = self.plant("acme/a")
        other = CodeHost(self)
        for headers, reason in [
            ({"X-GitHub-SSO": "partial-results; organizations=1"}, "denied"),
            ({"Link": '<?page=1>; rel="next"'}, "network"),
            ({"Link": f'<{other.url}/api/v3/x>; rel="next"'}, "network"),
        ]:
            self.host.fault = lambda _, reply, more=headers: Reply(reply.status, reply.body, reply.headers | more)
            scan = self.scan(self.owner, GH_ENTERPRISE_TOKEN=TOKEN)
            self.assert_fails(scan, reason)
            self.assertEqual(scan.found("source"), urls)
            self.assertEqual(self.scan("--list-targets", self.owner).status, 3)
        self.assertEqual(other.requests, [])

    def test_nothing_to_list(self):
        self.assert_fails(self.scan(self.owner), "missing")
        self.host.listings["orgs/acme/repos"] = []
        self.assert_fails(self.scan(self.owner), "missing")
        self.host.fault = once_each("/repos", Reply(body=b"<html>Log in</html>"))
        self.assert_fails(self.scan(self.owner), "network")
        self.host.token = "another"
        echoed = self.scan(self.owner, GH_ENTERPRISE_TOKEN=TOKEN)
        self.assert_fails(echoed, "denied", "Bad credentials")
        self.assertNotIn(TOKEN, echoed.output + echoed.log)

    def test_clone_urls_name_no_local_file(self):
        self.plant("acme/a")
        urls = [f"file://{self.host.root}/acme/a.git", f"{self.host.root}/acme/a.git", "--upload-pack=x", None]
        self.host.listings["orgs/acme/repos"] = [self.host.entry("acme/\x1b[2J", clone_url=url) for url in urls]
        scan = self.scan(self.owner)
        self.assertEqual((len(scan.errors), scan.status), (4, 3))
        self.assertNotIn("\x1b", scan.output + scan.log)

    def test_clone_urls_and_redirects_take_no_token_elsewhere(self):
        other = CodeHost(self)
        self.host.token = other.token = self.variables["GH_ENTERPRISE_TOKEN"] = TOKEN
        self.plant("acme/moved", "acme/asks")
        self.plant("acme/listed", clone_url=other.add("acme/listed", {"a": "a"}))
        other.add("acme/moved", {"a": "a"})
        other.fault = lambda request, reply: other.run_git(request) if "moved" in request.path else reply

        def redirect_once_logged_in(request, reply):
            if not request.path.endswith("info/refs") or reply.status != 200:
                return reply
            return Reply(302, headers={"Location": f"{other.url}{request.path}?service=git-upload-pack"})

        self.host.fault = redirect_once_logged_in
        self.assertEqual(self.scan(self.owner).status, 3)
        self.assertEqual(other.credentials_seen(), [])

    def test_the_token_is_in_no_argument_and_no_file(self):
        self.host.token = TOKEN
        self.plant("acme/a")
        self.host.fault = once_each("git-upload-pack", cut(5, stalls=True))
        process = self.start(self.owner, GH_ENTERPRISE_TOKEN=TOKEN)
        self.assertTrue(self.host.has_stalled.wait(60))
        search = f"grep -rlsaf - /proc/[0-9]*/cmdline {self.home}"
        self.assertEqual(subprocess.run(search, shell=True, input=TOKEN, text=True, capture_output=True).stdout, "")
        process.terminate()
        self.finish(process)
