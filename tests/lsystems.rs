//! String L-systems.

use proptest::prelude::*;
use serde_json::json;

use crate::harness::*;

fn drawn(system: &str, arguments: &str) -> String {
    format!("(define-l-system s {system}) (draw-system s {arguments})")
}

#[test]
fn the_reference_figures_match() {
    assert_figure(
        &scene(&drawn(r#""F" ("F" -> "F+F--F+F")"#, "5 #:angle-step 60")),
        1024,
        [0.0, 0.0, 243.0, 70.148058],
    );
    assert_figure(
        &scene(&drawn(r#""FX" ("X" -> "X+YF+") ("Y" -> "-FX-Y")"#, "10")),
        1024,
        [-10.0, -10.0, 21.0, 37.0],
    );
    let plant = drawn(r#""X" ("X" -> "F-[[X]+X]+F[+FX]-X") ("F" -> "FF")"#, "5 #:angle-step 22.5 #:angle 90");
    assert_figure(&scene(&plant), 1488, [-35.874494, 0.0, 18.686418, 80.166292]);
    let hogeweg = source("scripts/hogeweg.scm");
    assert_figure(&scene(&hogeweg), 2501, [-93.089083, 0.0, 68.310714, 461.731088]);
    assert_eq!(printed(&(hogeweg + "(display (string-length (grow-system hogeweg 30)))")), "6910");
}

#[test]
fn the_books_notation_rewrites_as_the_book_says() {
    let parametric = r#""B(2)A(4,4)" ("A(x,y) : y <= 3" -> "A(x*2,x+y)") ("A(x,y) : y > 3" -> "B(x)A(x/y,0)") ("B(x) : x < 1" -> "C") ("B(x) : x >= 1" -> "B(x-1)")"#;
    for (system, order, word) in [
        (parametric, 4, "CB(1)A(8,7)"),
        (r#""ABC[DE][SG[HI[JK]L]MNO]" ("BC < S > G[H]M" -> "*")"#, 1, "ABC[DE][*G[HI[JK]L]MNO]"),
        (
            r#""A(4)B(5)C(6)" ("A(x) < B(y) > C(z) : x+y+z > 10" -> "E((x+y)/2)F((y+z)/2)")"#,
            1,
            "A(4)E(4.5)F(5.5)C(6)",
        ),
        (r#""b[+a]a[-a]a" ("a" -> "a") ("b < a" -> "b") #:ignore "+-""#, 1, "b[+b]b[-a]a"),
        (r#""A" ("* < A > * : *" → "F−F ∧ F") ("A" -> "never")"#, 1, "F-F^F"),
        (r#""A[B%C[D]E]F%G" ("B" -> "BB")"#, 1, "A[BB]F"),
        (
            r#""A(2^3^2, -2^2, 7%4, max(1,k)*cos(60), !(1<2) || 1=1 && 2!=2, 1-2-3)" #:constants '((k . 4))"#,
            0,
            "A(512,-4,3,2,0,-4)",
        ),
    ] {
        assert_eq!(grown(system, order), word);
    }
}

#[test]
fn weights_set_the_odds() {
    let word = grown(&format!(r#""{}" ("X" -> "a" 1) ("X" -> "b" 3) ("X" -> "c" 0)"#, "X".repeat(4000)), 1);
    // Five standard deviations of a binomial count with p = 1/4.
    assert!(word.matches('a').count().abs_diff(1000) < 137 && !word.contains(['c', 'X']));
}

#[test]
fn each_symbol_means_what_the_manual_says() {
    let end = |word: &str| printed(&format!("{} (write (position))", drawn(&format!("{word:?}"), "0")));
    let ends = ["+F", "-f(2)", "&G", "^g", "\\+F", "/+F", "|F", "[+F]F", "F%F", "$+F"].map(end).join("");
    assert_eq!(
        ends,
        "(0.0 1.0)(0.0 -2.0)(0.0 0.0 -1.0)(0.0 0.0 1.0)(0.0 0.0 -1.0)(0.0 0.0 1.0)(-1.0 0.0)(1.0 0.0)(1.0 0.0)(0.0 0.0 -1.0)"
    );
    let styled =
        json(&(drawn(r#""!(2)F['!(1)F]F""#, "0 #:colors '(red blue) #:x 5 #:step-width 2") + "(forward 1)"));
    let pens: Vec<_> = styled["styles"]
        .as_array()
        .unwrap()
        .iter()
        .map(|style| [&style["stroke"], &style["width"]])
        .collect();
    assert_eq!(json!(pens), json!([["#ff0000", 2.0], ["#0000ff", 1.0], ["#000000", null]]));
    assert_eq!(styled["shapes"][0]["points"], json!([[5, 0], [7, 0]]));
    for word in [r#""{f+f+f}""#, r#""{.g.[+g.]+g[+g.]}""#] {
        assert_eq!(json(&drawn(word, "0"))["shapes"][0]["points"], json!([[0, 0], [1, 0], [1, 1], [0, 1]]));
    }
}

#[test]
fn tropism_bends_each_step_by_the_elasticity_times_the_torque() {
    let heading: f64 =
        printed(&(drawn("\"F\"", "0 #:tropism '(0 1 0) #:elasticity 0.25") + "(display (heading))"))
            .parse()
            .unwrap();
    assert!((heading - 0.25_f64.to_degrees()).abs() < 1e-12);
}

#[test]
fn commands_add_and_replace_meanings() {
    let commands = r#"1 #:commands `(("L" . ,(lambda (a b) (display (+ a b)) (display (position)))) ("F" . ,(lambda () (forward 10))))"#;
    assert_eq!(printed(&drawn(r#""A" ("A" -> "[FL(1,2)]L(3,4)")"#, commands)), "3.0(10.0 0.0)7.0(0.0 0.0)");
}

#[test]
fn a_faulty_rule_is_named_at_its_line() {
    for (rule, words) in [
        (r#"("AB" -> "F")"#, "rewrites 2 symbols"),
        (r#"("A(x)" -> "F(x*ratio)")"#, "uses ratio"),
        (r#"("A(x,y)" -> "F")"#, "takes A with 2 parameters"),
        (r#"("A(x)" -> "A(x,1)")"#, "gives A 2 parameters"),
        (r#"("A(x)" -> "F[+F")"#, "unbalanced brackets"),
        (r#"("A(x)" -> "F(x")"#, "ends where it needs"),
        (r#"("A(x) : x >" -> "F")"#, "needs a number or a name"),
        (r#"("A(x)" -> "F(sine(x))")"#, "calls sine"),
        (r#"("A(x)" -> "F" -1)"#, "the weight -1"),
        (r#"("A(x)" -> "F(1/(x-1))")"#, "not a finite number"),
        (r#"("+ < A(x)" -> "F") #:ignore "+""#, "can never apply"),
    ] {
        Folder::with(&drawn(&format!("\"A(1)\"\n{rule}\n"), "2"))
            .frond("s.scm")
            .fails(1, words)
            .fails(1, "the rule \"")
            .fails(1, "s.scm:2:");
    }
    Folder::with(&drawn("\"F\"\n(\"F\" \"FF\")", "2"))
        .frond("s.scm")
        .fails(1, "takes rules such as")
        .fails(1, "s.scm:2:");
    Folder::with(&drawn("\"F\"", "-1")).frond("s.scm").fails(1, "an order that is a number from 0 up");
}

type Rule = (Option<char>, char, Option<char>, String);

/// Rewriting by the book, with a fresh search for each neighbour.
fn naive_step(word: &str, rules: &[Rule]) -> String {
    let symbols: Vec<char> = word.chars().collect();
    let neighbour = |onward: &mut dyn Iterator<Item = &char>, opens: char, closes: char, passes_out: bool| {
        let mut depth = 0;
        for &symbol in onward {
            match symbol {
                _ if symbol == opens => depth += 1,
                _ if symbol == closes && depth > 0 => depth -= 1,
                _ if symbol == closes && !passes_out => return None,
                _ if depth == 0 && symbol != closes && symbol != '+' => return Some(symbol),
                _ => {}
            }
        }
        None
    };
    let rewritten = symbols.iter().enumerate().map(|(at, &symbol)| {
        let (before, after) = (
            neighbour(&mut symbols[..at].iter().rev(), ']', '[', true),
            neighbour(&mut symbols[at + 1..].iter(), '[', ']', false),
        );
        let matching = rules.iter().filter(|(left, own, right, _)| {
            *own == symbol && left.is_none_or(|_| *left == before) && right.is_none_or(|_| *right == after)
        });
        matching
            .min_by_key(|rule| rule.0.is_none() && rule.2.is_none())
            .map_or(symbol.to_string(), |rule| rule.3.clone())
    });
    rewritten.collect()
}

fn word(symbols: &'static str) -> impl Strategy<Value = String> {
    let run = proptest::string::string_regex(&format!("[{symbols}]{{0,3}}")).unwrap();
    run.prop_recursive(2, 6, 3, |inner| {
        (inner.clone(), inner.clone(), inner).prop_map(|(a, b, c)| format!("{a}[{b}]{c}"))
    })
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn the_fast_rewriter_agrees_with_a_naive_one(
        axiom in word("ABF+"),
        rules in {
            let symbol = || prop::sample::select(&['A', 'B', 'F'][..]);
            prop::collection::vec((prop::option::weighted(0.3, symbol()), symbol(), prop::option::weighted(0.3, symbol()), word("ABF+")), 1..5)
        },
        order in 0..4_usize,
    ) {
        let side = |context: &Option<char>| context.unwrap_or('*');
        let listed: String = rules.iter().map(|(left, own, right, to)| format!("(\"{} < {own} > {}\" -> {to:?})", side(left), side(right))).collect();
        let expected = (0..order).fold(format!("F{axiom}"), |word, _| naive_step(&word, &rules));
        let system = format!("\"F{axiom}\" {listed} #:ignore \"+\"");
        scene(&format!("(define-l-system s {system}) (assert (equal? (grow-system s {order}) {expected:?}))"));
        assert!(nearly_equal(&json(&drawn(&system, &format!("{order} #:angle-step 50"))), &json(&drawn(&format!("{expected:?}"), "0 #:angle-step 50"))));
    }

    #[test]
    fn drawing_depth_first_gives_the_picture_of_the_grown_word(a in word("AFFB+&!'%"), b in word("AFfB/'$"), c in word("AF+"), weighted in any::<bool>()) {
        let weight = if weighted { "1" } else { "" };
        let system = format!(r#""AB" ("A" -> {a:?} {weight}) ("A" -> {c:?} {weight}) ("B" -> {b:?})"#);
        let start = format!("(pen-width 1) (define-l-system s {system})");
        let direct = json(&format!("{start} (draw-system s 3 #:angle-step 50)"));
        assert!(nearly_equal(&direct, &json(&format!("{start} (draw-system (make-l-system (grow-system s 3) '()) 0 #:angle-step 50)"))));
    }
}
