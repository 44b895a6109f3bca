//! The table of forms that the expander itself knows.

use super::entry::Entry;
use super::{Meaning, Special, binding, conditional, derived, dynamic_scope, lambda, quote};

macro_rules! specials {
    ($($section:literal: $($(#[doc = $line:literal])+ $kind:ident$(($expand:path))?),*;)*) => {
        &[$($(Special {
            section: $section,
            entry: Entry { comment: concat!($($line, "\n"),+), margin: " " },
            meaning: Meaning::$kind$(($expand))?,
        }),*),*]
    };
}

pub static SPECIALS: &[Special] = specials! {
    "Definitions":
    /// (define (name parameter ...) body ...)
    /// Defines a function; `(define name value)` defines a variable.
    /// > (define (twice x) (* 2 x)) (twice 4)  => 8
    Define,
    /// (lambda|λ (parameter ...) body ...)
    /// Makes a function. An optional parameter is written `[name default]`, and a keyword parameter `#:key [name
    /// default]`. A name after a dot takes the remaining arguments.
    /// > ((lambda (a [b 2] #:times [k 1]) (* k (+ a b))) 1 #:times 10)  => 30
    Expression(lambda::lambda),
    /// (%mu (parameter ...) body ...)
    Expression(dynamic_scope::mu),
    /// (set! name value)
    /// Assigns a new value to a variable.
    /// > (define n 1) (set! n 2) n  => 2
    Expression(binding::set),
    /// (let ((name value) ...) body ...)
    /// Binds local variables. If a name stands before the bindings, calling it runs the body again, as a loop.
    /// > (let loop ((n 4) (sum 0)) (if (= n 0) sum (loop (- n 1) (+ sum n))))  => 10
    Expression(binding::parallel),
    /// (let* ((name value) ...) body ...)
    /// Binds names in turn, so each value can use the names before it.
    /// > (let* ((a 1) (b (+ a 1))) b)  => 2
    Expression(binding::sequential),
    /// (letrec|letrec* ((name value) ...) body ...)
    /// Binds names whose functions can call one another.
    /// > (letrec ((down (lambda (n) (if (= n 0) 'done (down (- n 1)))))) (down 3))  => done
    Rewrite(binding::recursive),
    /// (quote datum)
    /// The datum itself, not evaluated. `'datum` is short for it.
    /// > '(1 a)  => (1 a)
    Expression(quote::quote),
    /// (quasiquote template)
    /// Like `quote`, but `,x` puts in a value and `,@x` splices in a list. A backquote is short for it.
    /// > `(1 ,(+ 1 1) ,@(list 3 4))  => (1 2 3 4)
    Expression(quote::quasiquote),
    /// (define-syntax name (syntax-rules (word ...) (pattern template) ...))
    /// Defines a hygienic macro.
    /// > (define-syntax twice (syntax-rules () ((_ e) (list e e)))) (twice 1)  => (1 1)
    DefineSyntax,
    /// (let-syntax|letrec-syntax ((name rules) ...) body ...)
    /// Binds local macros.
    /// > (let-syntax ((one (syntax-rules () ((_) 1)))) (one))  => 1
    Expression(binding::macros),
    /// (define-macro (name parameter ...) body ...)
    /// Defines a macro as a function from code to code. It is not hygienic.
    /// > (define-macro (twice e) `(list ,e ,e)) (twice 1)  => (1 1)
    DefineMacro,
    /// (syntax-error message form ...)
    /// In a macro's template, refuses the macro's use, pointing at the first form.
    /// > (define-syntax one (syntax-rules () ((_ x) x) ((_ x y) (syntax-error "one too many:" y))))
    ///   (one 1)  => 1
    Rewrite(derived::syntax_error),
    /// (require|import|use|#%require library ...)
    /// Loads one of Frond's libraries, or runs a file beside the script once. The standard libraries are
    /// always there.
    /// > (import (scheme base) (srfi 1)) (require "frond/logo")
    Import,
    /// (provide|export|#%provide name ...)
    /// Does nothing: all of a required file's definitions are visible.
    /// > (provide leaf)
    Rewrite(derived::nothing),
    /// (include|include-ci path ...)
    /// Stands for the code in the files.
    /// > (include "leaf.scm")
    Rewrite(derived::include),
    /// (cond-expand (feature body ...) ...)
    /// Keeps the first clause whose feature Frond has.
    /// > (cond-expand (guile 1) ((and r7rs frond) 2) (else 3))  => 2
    Rewrite(derived::cond_expand);

    "Conditions and loops":
    /// (begin body ...)
    /// Runs the forms in turn, and returns the last one's value.
    /// > (begin (forward 1) 2)  => 2
    Begin,
    /// (if test then [else])
    /// Evaluates one of two expressions. Everything but `#f` counts as true.
    /// > (if (< 1 2) 'yes 'no)  => yes
    Expression(conditional::two_way),
    /// (cond (test body ...) ... (else body ...))
    /// Runs the first clause whose test is true. `(test => f)` hands the test's value to `f`.
    /// > (cond ((> 1 2) 'a) (else 'b))  => b
    Expression(conditional::cond),
    /// (and test ...)
    /// The last value if all are true. It stops at the first `#f`.
    /// > (and 1 2)  => 2
    Expression(conditional::and),
    /// (or test ...)
    /// The first true value, or `#f`.
    /// > (or #f 2)  => 2
    Expression(conditional::or);

    "Records":
    /// (define-struct name (field ...))
    /// Defines `make-name`, `name?`, `name-field` and `set-name-field!`. `equal?` compares the fields.
    /// > (define-struct bud (age)) (bud-age (make-bud 3))  => 3
    Rewrite(derived::structure),
    /// (struct name (field ...))
    /// The same, with `name` as the constructor.
    /// > (struct bud (age)) (bud? (bud 3))  => #t
    Rewrite(derived::structure);
};
