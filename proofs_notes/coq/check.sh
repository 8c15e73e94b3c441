#!/bin/sh
# Run by `make check`, once everything is compiled.  It fails unless
#   1. the theorems of Main.v rest on no axiom but the standard library's four below, and
#   2. coqchk, Coq's separate checker, accepts every file, and finds no axiom of ours in any.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Two axioms build the real numbers; the others are excluded middle and extensionality.
cat > "$work/allowed" <<END
ClassicalDedekindReals.sig_forall_dec
ClassicalDedekindReals.sig_not_dec
Classical_Prop.classic
FunctionalExtensionality.functional_extensionality_dep
END

fail() { echo "check failed: $1" >&2; exit 1; }

# Writes to $work/axioms what Print Assumptions shows for Main.v's theorems and the theorem $1.
list_axioms() {
  {
    echo "From JRP Require Main."
    echo "Theorem unproved : False. Admitted."
    echo "Definition theorems := ($1"
    sed 's/.*/, @Main.&/' "$work/theorems"
    echo "). Print Assumptions theorems."
  } > "$work/Audit.v"
  coqc -q -Q . JRP "$work/Audit.v" > "$work/printed"
  sed -n '/^Axioms:$/d; s/^\([^ ][^ ]*\).*/\1/p' "$work/printed" | sort > "$work/axioms"
}
has_other_axioms() { grep -vxFf "$work/allowed" "$work/axioms"; }

kinds='Theorem|Lemma|Corollary|Proposition|Fact|Remark|Example'
sed -En "s/^ *($kinds) +([A-Za-z0-9_']+).*/\2/p" Main.v > "$work/theorems"
[ -s "$work/theorems" ] || fail "Main.v states no theorem"

list_axioms tt
echo "The $(wc -l < "$work/theorems") theorems of Main.v rest on these axioms:"
sed 's/^/  /' "$work/axioms"
if has_other_axioms >&2; then fail "the axiom above is not allowed"; fi

# A control: the same test must notice a theorem without a proof.
list_axioms unproved
has_other_axioms > /dev/null || fail "the test of the axioms did not notice an unproved theorem"

echo "Running coqchk, which also checks the parts of the standard library that are used."
modules=$(find . -name '*.v' | sed 's/^\./JRP/; s/\.v$//; s|/|.|g')
coqchk -silent -o -Q . JRP $modules > "$work/summary" 2>&1 ||
  { cat "$work/summary" >&2; fail "coqchk rejects the development"; }
if grep 'JRP\.' "$work/summary" >&2; then fail "coqchk found the assumption above"; fi
echo "coqchk accepts every file."
