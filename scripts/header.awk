# cbindgen sorts declarations by kind; a manual wants them by topic.
# Arguments: cbindgen's output; then for each header its opening comment and its Rust files.
# Writes the headers into $FOLDER: the declarations in the order of the Rust files, each file under
# its module comment, and each declaration followed by capi/header/after/<its name>.h, if any.

function declared_name(code) {
    if (match(code, /^#define [A-Za-z0-9_]+/)) return substr(code, 9, RLENGTH - 8)
    if (code ~ /^typedef/ && match(code, /[A-Za-z0-9_]+;\n$/)) return substr(code, RSTART, RLENGTH - 2)
    if (match(code, /qic_[A-Za-z0-9_]+\)?[([;]/)) {
        code = substr(code, RSTART)
        match(code, /^[A-Za-z0-9_]+/)
        return substr(code, 1, RLENGTH)
    }
    return code
}

function end_paragraph(name) {
    if (code != "") {
        name = declared_name(code)
        names[++count] = name
        text_of[name] = text
        code_of[name] = code
    }
    text = code = ""
}

# A type goes out ahead of its first use, wherever Rust defines it.
function emit(name, i, other, family) {
    if (!(name in text_of) || name in emitted) return
    emitted[name] = 1
    for (i = 1; i <= count; i++) {
        other = names[i]
        if (code_of[other] ~ /^typedef/ && code_of[name] ~ "(^|[^a-z0-9_])" other "[^a-z0-9_]") emit(other)
    }
    if (heading != "") {
        printf "\n%s\n%s%s\n", RULE, heading, RULE > header
        heading = ""
        last_family = ""
    }
    # Constants such as QIC_LEVEL_* stay together.
    family = match(name, /^QIC_[A-Z]+/) ? substr(name, 1, RLENGTH) : name
    printf "%s%s", (family == last_family ? "" : "\n"), text_of[name] > header
    last_family = family
    add_fragment("capi/header/after/" name ".h")
}

function add_fragment(file, line) {
    if ((getline line < file) > 0) {
        print "\n" line > header
        while ((getline line < file) > 0) print line > header
    }
    close(file)
}

# packet.h has the types that all share, and the inline code.
function start_header(comment_file, line, guard) {
    job = comment_file
    gsub(/^.*\/|\.h$/, "", job)
    header = ENVIRON["FOLDER"] "/" job ".h"
    guard = "QIC_" toupper(job) "_H"
    while ((getline line < comment_file) > 0) print line > header
    print "//\n// SPDX-License-Identifier: MIT OR Apache-2.0" > header
    print "// Generated from capi/ by `make header`." > header
    print "\n#ifndef " guard "\n#define " guard "\n" > header
    if (job == "packet") print "#include <stddef.h>\n#include <stdint.h>" > header
    else print "#include \"packet.h\"" > header
    print "\n#ifdef __cplusplus\nextern \"C\" {\n#endif" > header
}

function end_header() {
    if (header == "") return
    print "\n#ifdef __cplusplus\n}\n#endif\n" > header
    if (job == "packet") print "#include \"inline.h\"\n" > header
    print "#endif" > header
}

BEGIN {
    RULE = "// "
    while (length(RULE) < 100) RULE = RULE "-"
}

FILENAME == ARGV[1] {
    if ($0 !~ /^typedef struct/) gsub(/struct qic_/, "qic_")
    if ($0 == "") end_paragraph()
    else text = text $0 "\n"
    if ($0 != "" && $0 !~ /^ *\/\//) code = code $0 "\n"
    next
}

FNR == 1 {
    end_paragraph()
    heading = ""
    if (FILENAME ~ /\.h$/) {
        end_header()
        start_header(FILENAME)
    }
}

/^\/\/!/ { heading = heading "//" substr($0, 4) "\n" }

/^pub / && match($0, /(const|fn|static|struct|type) (qic|QIC)_[A-Za-z0-9_]+/) {
    split(substr($0, RSTART, RLENGTH), words, " ")
    emit(words[2])
}

END {
    end_header()
    for (i = 1; i <= count; i++) {
        if (!(names[i] in emitted)) {
            print "header: " names[i] " is not a qic_ or QIC_ item of a `pub mod`; make it pub(crate)" > "/dev/stderr"
            failed = 1
        }
    }
    exit failed
}
