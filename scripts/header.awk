# cbindgen sorts declarations by kind; a manual wants them by topic.
# Arguments: cbindgen's output, then the Rust files. Prints the declarations in the order of the
# Rust files, each file under its module comment and followed by capi/header/<file>.h, if any.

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
        printf "\n%s\n%s%s\n", RULE, heading, RULE
        heading = ""
        last_family = ""
    }
    # Constants such as QIC_LEVEL_* stay together.
    family = match(name, /^QIC_[A-Z]+/) ? substr(name, 1, RLENGTH) : name
    printf "%s%s", (family == last_family ? "" : "\n"), text_of[name]
    last_family = family
}

function end_file(line) {
    if (fragment != "" && (getline line < fragment) > 0) {
        print "\n" line
        while ((getline line < fragment) > 0) print line
    }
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
    end_file()
    heading = ""
    fragment = FILENAME
    sub(/\/src\//, "/header/", fragment)
    sub(/\.rs$/, ".h", fragment)
}

/^\/\/!/ { heading = heading "//" substr($0, 4) "\n" }

/^pub / && match($0, /(const|fn|static|struct|type) (qic|QIC)_[A-Za-z0-9_]+/) {
    split(substr($0, RSTART, RLENGTH), words, " ")
    emit(words[2])
}

END {
    end_file()
    for (i = 1; i <= count; i++) {
        if (!(names[i] in emitted)) {
            print "header: " names[i] " is not a qic_ or QIC_ item of a `pub mod`; make it pub(crate)" > "/dev/stderr"
            failed = 1
        }
    }
    exit failed
}
