# shellcheck shell=bash disable=SC2016,SC2034
# The settings of this package, which setup.sh and run_autograder read.

# Gradescope shows nothing if it has to stop the grader, which by default it does after 600 seconds.
overall_seconds=${AUTOGRADER_SECONDS:-540}

# huffman-diagnose --autograder has filled in the rest.
built_for=
options=()
scoring=()
