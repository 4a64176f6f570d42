"""The iterated local search of Hou, Kong, Dang and Wang (2017), and the two baselines it is compared with."""
