import gc
import signal

# A shell starts background jobs with Ctrl-C ignored, and child processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# As the command does: the collector would walk all that numba has loaded again and again.
gc.set_threshold(50_000)
