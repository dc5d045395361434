"""BH Telecom: prepaid and postpaid lines, and the mTON ringback service."""
