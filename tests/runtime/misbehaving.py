"""Tasks that act like a solver at its worst. Workers import them by name."""

import os
import sys
import time


def hang(channel):
    channel.offer(channel.problem.counts - 1)
    time.sleep(3600)
    yield 0


def crash(channel):
    channel.offer(channel.problem.counts - 1)
    os._exit(3)
    yield 0


def fail(channel):
    yield 0
    raise RuntimeError("out of luck")


def chatter_and_lie(channel):
    os.write(1, b"noise on standard output")
    channel.offer(channel.problem.counts * 0)
    channel.offer(channel.problem.counts - 1)
    channel.bound(1.0, "liar")
    channel.bound(float("inf"), "liar")
    yield 0


def sign_and_hang(channel):
    channel.notice(str(os.getpid()))
    yield from hang(channel)


def tell_surroundings(channel):
    for fact in os.getppid(), os.getcwd(), os.environ.get("TRUSS_COLOUR"), sys.path[0]:
        channel.notice(str(fact))
    yield 0.0
