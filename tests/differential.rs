//! Generated programs, run beside a real Scheme.

use proptest::prelude::*;

use crate::harness::*;
use crate::scheme::IMPORTS;

/// Each `P` becomes one of the lists, and each `N` a number. No call has two operands with effects.
const STATEMENTS: &[&str] = &[
    "(set! P (cons N P))",
    "(set! P (list N P N))",
    "(set! P (next P))",
    "(set! P (append (list N N) P))",
    "(set-car! P N)",
    "(set-car! P P)",
    "(set-cdr! P P)",
    "(set-cdr! (next P) '())",
    "(vector-set! v 1 P)",
    "(set! P (vector-ref v 1))",
    "(set-content! r P)",
    "(set! P (content r))",
    "(set! P (churn P 1500))",
    "(set! n (modulo (* (+ n 3) 2147483659) 99999999999999999989))",
    "(set! n (digest P))",
    "(set! m (if (> m 100) 1/3 (+ m N)))",
    "(set! tick (counter (digest P)))",
    "(note (tick))",
    "(note (eq? P (next P)))",
    "(note (list? P))",
    "(let ((p P)) (note (if (list? p) (length p) (digest p))))",
    "(mark!)",
    "(again!)",
];

/// Each `@` becomes some statements.
const COMPOUNDS: &[&str] = &[
    "(do ((i 0 (+ i 1))) ((= i 3)) @ (note i))",
    "(for-each (lambda (x) @ (note x)) '(1 2))",
    "(let ((old P)) @ (note (eq? old P)) (set! P old))",
    "(if (even? (digest P)) (begin @) (begin @))",
    "(note (call/cc (lambda (out) @ (when (odd? (digest P)) (out N)) @ 'stayed)))",
    "(guard (e ((number? e) (note e))) @ (when (odd? (digest P)) (raise N)) @)",
    "(guard (e ((not (number? e)) (note 'error))) @ (note (digest (caar P))) @)",
    "(note (with-exception-handler (lambda (e) (+ e 1)) (lambda () (raise-continuable N))))",
    "(winding (lambda () @))",
];

fn statements() -> impl Strategy<Value = String> {
    let filled = |forms: &'static [&'static str], inner: BoxedStrategy<[String; 2]>| {
        (prop::sample::select(forms), inner, any::<[u8; 4]>()).prop_map(|(form, inner, picks)| {
            let (mut picks, mut inner) = (picks.into_iter().cycle().map(usize::from), inner.into_iter());
            let part = |letter| match letter {
                'P' => ["a", "b", "c"][picks.next().unwrap() % 3].to_owned(),
                'N' => ["1", "-7", "2/3", "0.25", "(digest a)"][picks.next().unwrap() % 5].to_owned(),
                '@' => inner.next().unwrap(),
                other => other.to_string(),
            };
            form.chars().map(part).collect::<String>()
        })
    };
    let several =
        |one: BoxedStrategy<String>, most| prop::collection::vec(one, 1..most).prop_map(|all| all.join(" "));
    let statement =
        filled(STATEMENTS, Just(Default::default()).boxed()).prop_recursive(3, 24, 4, move |inner| {
            filled(COMPOUNDS, prop::array::uniform2(several(inner, 4)).boxed())
        });
    several(statement.boxed(), 14)
}

/// A script that prints a line for each of this many programs, and those programs.
pub fn stateful_programs(count: usize) -> (Folder, Vec<String>) {
    let whole = statements().prop_map(|body| format!("(program (a b c v r n m tick mark! again!) {body})\n"));
    let programs = samples(whole, count);
    (Folder::with(&[IMPORTS, &source("tests/scheme/state.scm"), &programs.concat()].concat()), programs)
}

#[test]
fn mutation_sharing_continuations_and_garbage_agree_with_a_real_scheme() {
    if installed("guile") {
        let (folder, programs) = stateful_programs(300);
        let theirs = folder.tool("guile", "--no-auto-compile --r7rs s.scm").out;
        assert_same_lines(&programs, &folder.frond("s.scm").ok().out, &theirs);
    }
}
