# Sums up the standard error of a failed run in a few words.
# Variables: status, the exit status; seconds, the time limit; step, what was being tried.
# A user's files were compiled as yours/NAME, which tells their stack frames from the others.

/^CASE / { step = $2; gsub(/_/, " ", step); step = "\"" step "\"" }
/^FAILED at line / && verdict == "" {
    sub(/^FAILED at line [0-9]+: /, "")
    verdict = "fails the check " step ": " $0
}
/runtime error: / && kind == "" { kind = "crashes"; cause = $0; sub(/.*runtime error: /, "", cause) }
/ERROR: AddressSanitizer: / && kind == "" {
    kind = "crashes"
    cause = $0
    sub(/.*AddressSanitizer: (attempting )?/, "", cause)
    sub(/( on|:| \().*/, "", cause)
}
/Assertion .* failed/ && kind == "" { kind = "crashes"; cause = $0; sub(/.*Assertion/, "assertion", cause) }
/hard rss limit exhausted/ { endless = "takes memory" }
/^Direct leak of / && kind == "" { kind = "leaks"; cause = $4 " bytes" }
kind != "" && place == "" && match($0, /yours\/[^:]*:[0-9]+/) { place = substr($0, RSTART + 6, RLENGTH - 6) }
kind != "" && harness == "" && match($0, /test_[A-Za-z]*\.c:[0-9]+/) { harness = substr($0, RSTART, RLENGTH) }
!/^CASE / && NF > 0 { last = $0 }

END {
    if (status == 153) endless = "writes"
    if (place == "" && harness != "") place = "the test's " harness
    if (verdict != "") print verdict
    else if (endless != "") print "hangs in " step ": it " endless " without end"
    else if (kind == "leaks") print "leaks in " step ": " cause (place == "" ? "" : " allocated at " place)
    else if (kind != "") print "crashes" (place == "" ? "" : " at " place) " in " step ": " cause
    else if (status == 124 || status == 137) print "hangs in " step ": no end after " seconds " s"
    else if (status > 128) print "crashes in " step ": signal " (status - 128)
    else print "fails the check " step ": expected exit status 0, got " status (last == "" ? "" : " (" last ")")
}
