"""The experiments behind the papers' figures. docs/architecture.md follows one from end to end.

- planning/ turns the config into typed jobs, for the rules in workflow/rules/.
- stages/ runs them: one file per rule, of the rule's name.
- runtime/ is what running jobs share: the HDF5 store, seeds and replayed draws.
- report/ judges claims, and writes the report.
- papers/ has a folder per paper, for what belongs to it alone.
- The other folders hold the plug-ins that papers share: see plugins.py.
"""
