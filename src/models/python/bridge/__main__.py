"""Serves one model to Attrix, which starts this in the user's interpreter. It needs Python 3.8 and NumPy.

A message is two little-endian 32-bit lengths, a JSON header, and a body. Each request gets one reply.
"""

import contextlib
import json
import os
import queue
import select
import signal
import struct
import sys
import threading
import time
import traceback

# Whatever printed before this script began, such as an environment's activation, ends at this mark.
GREETING = b"\0attrix-bridge\0"
LENGTHS = struct.Struct("<II")
FOLDER = os.path.dirname(os.path.abspath(__file__))


def take_streams():
    """Moves the standard streams aside, so that no code, in Python or in C, can read or print into them."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return requests, replies


def listen(requests, inbox):
    """Runs beside the model, so that the end of Attrix is noticed even in the middle of a prediction."""
    with contextlib.suppress(OSError, ValueError, struct.error):
        while True:
            header_length, body_length = LENGTHS.unpack(requests.read(LENGTHS.size))
            inbox.put((json.loads(requests.read(header_length)), requests.read(body_length)))
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)  # with any workers that the model has started
    os._exit(0)


def post_guard(requests, replies):
    """Forks a process that ends this one's group once Attrix hangs up.

    The thread that listens cannot run while the model is in C code that holds the interpreter's lock.
    """
    if os.getpgrp() != os.getpid() or not hasattr(select, "poll") or os.fork() != 0:
        return
    try:
        for descriptor in (replies.fileno(), 1, 2):
            os.close(descriptor)
        hang_up = select.poll()
        hang_up.register(requests, select.POLLHUP)
        while not any(events & select.POLLHUP for _, events in hang_up.poll()):
            time.sleep(0.5)
        os.killpg(0, signal.SIGKILL)
    finally:
        os._exit(0)


def describe_failure(error):
    stack = traceback.extract_tb(error.__traceback__)
    frames = [frame for frame in stack if not frame.filename.startswith((FOLDER, "<frozen importlib"))]
    return {
        "kind": type(error).__name__,
        "summary": "".join(traceback.format_exception_only(type(error), error)).strip(),
        "message": str(error),
        "traceback": "".join(traceback.format_list(frames)).rstrip(),
        "isUnpickling": any(frame.name == "unpickle" and frame not in frames for frame in stack),
    }


class Server:
    def answer(self, request, body):
        # Imported here, so that a missing NumPy is reported like any other failure.
        import attrix_loading
        import attrix_predicting
        import attrix_refitting

        if request["command"] == "load":
            self.model, warnings = attrix_loading.load(request["file"], request.get("member"))
            return attrix_loading.describe(self.model, warnings)
        command = attrix_refitting.refit if request["command"] == "refit" else attrix_predicting.predict
        return command(self.model, request, body)


def main():
    requests, replies = take_streams()
    with contextlib.suppress(AttributeError, OSError):
        os.setsid()
        post_guard(requests, replies)
    inbox = queue.SimpleQueue()
    threading.Thread(target=listen, args=(requests, inbox), daemon=True).start()
    replies.write(GREETING)
    server = Server()
    while True:
        try:
            header, body = server.answer(*inbox.get())
        except BaseException as error:  # also sys.exit in the user's code
            header, body = {"failure": describe_failure(error)}, b""
        text = json.dumps(header).encode()
        replies.write(LENGTHS.pack(len(text), len(body)) + text + body)
        replies.flush()


if __name__ == "__main__":
    main()
