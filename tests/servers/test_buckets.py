"""Buckets, against a real MinIO."""

import json

from harness.minio import Minio
from harness.scanning import ScanTest, line, secret


class Buckets(ScanTest):
    def setUp(self):
        super().setUp()
        self.minio = Minio.shared()
        self.variables |= self.minio.variables

    def test_the_1500th_object_and_a_server_that_dies(self):
        minio = self.enterContext(Minio())
        self.variables |= minio.variables
        objects = {f"logs/{number:04}.log": b"nothing\n" for number in range(1, 1500)}
        bucket = minio.add_bucket("many", (objects | {"logs/1500.log": line("last").encode()}).items())
        scan = self.scan_whole(f"{bucket}/logs/")
        self.assertEqual(scan.found("source", "path", "secret"), [(bucket, "logs/1500.log", secret("last"))])
        self.assertEqual(scan.events[-1]["files_scanned"], 1500)

        # The findings fill the pipe, so the scan waits for its reader with most objects still to come.
        minio.send("PUT", "many/first.log", "".join(map(line, range(5000))).encode())
        process = self.start("--max-in-flight-files=1", bucket)
        self.wait_for_output(process)
        minio.kill()
        self.assert_fails(self.finish(process), "network", "Connection refused")

    def test_odd_keys_and_another_region(self):
        keys = sorted(["a b+c.txt", "100%.txt", "é/ü=:@&?#.txt", "ctl\x01.txt", "<a>'\".txt"])
        bucket = self.minio.add_bucket("odd", [(key, line(key).encode()) for key in keys])
        self.assertEqual(self.scan_whole(bucket, AWS_REGION="us-west-2").found("path"), keys)
        self.assertEqual(self.scan_whole(f"{bucket}/a b+").found("path"), ["a b+c.txt"])

    def test_old_versions(self):
        bucket = self.minio.add_bucket("versions", versioned=True)
        overwritten = self.minio.send("PUT", "versions/a.cfg", line("overwritten").encode())
        self.minio.send("PUT", "versions/a.cfg", b"nothing\n")
        deleted = self.minio.send("PUT", "versions/b.cfg", line("deleted").encode())
        self.minio.send("DELETE", "versions/b.cfg")
        self.assertEqual(self.scan_whole(bucket).findings, [])
        scan = self.scan_whole("--all-versions", bucket)
        self.assertEqual(scan.found("path", "version"), [("a.cfg", overwritten), ("b.cfg", deleted)])

    def test_rights(self):
        bucket = self.minio.add_bucket("public", [("a.cfg", line("public").encode())])

        def allow_everyone(*actions):
            resources = ["arn:aws:s3:::public", "arn:aws:s3:::public/*"]
            statement = {"Effect": "Allow", "Principal": "*", "Action": actions, "Resource": resources}
            policy = {"Version": "2012-10-17", "Statement": [statement]}
            self.minio.send("PUT", "public", json.dumps(policy).encode(), "policy")

        self.assert_fails(self.scan("--anonymous", bucket), "denied", "AccessDenied")
        allow_everyone("s3:ListBucket", "s3:GetObject")
        self.assertEqual(self.scan_whole("--anonymous", bucket).found("path"), ["a.cfg"])
        allow_everyone("s3:ListBucket")
        self.assert_fails(self.scan("--anonymous", bucket), "denied", "AccessDenied")
        self.assert_fails(self.scan(bucket, AWS_SECRET_ACCESS_KEY="wrong"), "denied", "SignatureDoesNotMatch")
        self.assert_fails(self.scan("s3://absent"), "missing", "NoSuchBucket")
        self.assert_fails(self.scan(f"{bucket}/absent/"), "missing")
