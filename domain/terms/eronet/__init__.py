"""HT Eronet: the postpaid Optimum and Ekstra Plan tariffs."""
