"""Writes what follows from the routes' declarations: each function's index of routes, and the OpenAPI file.

tests/e2e/test_openapi_conformance.py holds the running API to that file.
"""
