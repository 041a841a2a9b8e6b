"""The packer's compiled steps."""
