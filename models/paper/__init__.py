"""Formulation (1)-(14) of Hou, Kong, Dang and Wang (2017), mended and tightened."""
