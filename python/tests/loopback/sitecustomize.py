"""Refuses every socket that is not on loopback. Each process of a cluster in the tests runs it."""

import socket
import sys
from typing import Any


def guard(event: str, arguments: tuple[Any, ...]) -> None:
    if event in {"socket.bind", "socket.connect", "socket.sendto"}:
        own, address = arguments
        if own.family in {socket.AF_INET, socket.AF_INET6} and address[0] not in {
            "127.0.0.1",
            "::1",
        }:
            raise RuntimeError(f"{event} at {address}, which is not on loopback")


sys.addaudithook(guard)
