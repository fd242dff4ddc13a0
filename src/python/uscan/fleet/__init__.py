"""Spreads a scan over a Dask cluster. Run it as `python -m uscan.fleet`; docs/fleet.md is its manual."""
