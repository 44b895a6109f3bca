; A course exercise with frond/value-turtles: a grammar is rewritten, then folded over a snapshot.

(require "frond/value-turtles")

; A grammar is a list of symbols, and a function from a symbol to a list of symbols.
(define-struct grammar (symbols rule))

(define (rewrite g n)
  (if (= n 0)
      (grammar-symbols g)
      (foldr append empty (map (grammar-rule g) (rewrite g (- n 1))))))

(define (interpret symbols step angle snapshot)
  (foldl (lambda (symbol so-far)
           (cond [(symbol=? symbol 'F) (draw step so-far)]
                 [(symbol=? symbol '+) (turn angle so-far)]
                 [else (turn (- angle) so-far)]))
         snapshot
         symbols))

(define (replacing-F symbols)
  (lambda (symbol) (if (symbol=? symbol 'F) symbols (list symbol))))

(define curve (make-grammar '(F) (replacing-F '(F + F - - F + F))))
(define island (make-grammar '(F - F - F - F) (replacing-F '(F - F + F + F F - F - F + F))))

(check-expect (rewrite curve 1) '(F + F - - F + F))

; The curve ends on the right, and the turtle walks from there to the island's corner.
(define with-curve (interpret (rewrite curve 4) 6 60 (turtles 560 680 37 170 0)))

(interpret (rewrite island 3) 4 90
           (turn 90 (move 130 (turn 90 (move 371 (turn 180 with-curve))))))
