"""Starts real servers on loopback, fills them, and runs uscan against them. The benchmarks use it too.

Gitea.shared() and its like give one server to all the tests of a run, so each test picks names of its own. A test that
kills its server makes its own: `with Minio() as minio`. Another program needs only a subclass of server.Server.
"""
