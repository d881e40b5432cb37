"""Cycles with "Multiple Importance" off on its lamps. Rays then skip a test against every area lamp, which
among hundreds of them saves far more time than it adds noise."""

from . import cycles


class Peer(cycles.Peer):
    lamp_mis = False
