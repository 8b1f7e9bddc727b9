"""The compiled part of Lan's methods. The kernels also run as plain Python, with the same results.

A *tour* lists the depots and every customer. A *solution* is what a tour is transformed into: the truck's route and
the flights. The *points* of a route are numbered along it: its stop s is point `s * parts`, en-route points between.
"""
