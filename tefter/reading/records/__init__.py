"""The last stage: values are checked and become facts."""
