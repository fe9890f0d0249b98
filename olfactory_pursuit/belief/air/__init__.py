"""The belief for real air indoors, `air.model: field`. docs/real_air.md tells how it works."""
