# These claims are data for test_conformance.py, and many are wrong on purpose.
collect_ignore = ["conformance"]
