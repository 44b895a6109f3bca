;; Grows a plant by rewriting a list of symbols, then walks it with a turtle to find its bounds.

(define generations 9)
(define turn-angle 25)
(define step 2)

(define rules
  '((X F + < < X > - X > - F < - F X > + X)
    (F F F)))

(define (rewrite symbol)
  (let ((rule (assoc symbol rules)))
    (if rule (cdr rule) (list symbol))))

(define (grow word n)
  (if (zero? n)
      word
      (grow (fold-right (lambda (symbol tail) (append (rewrite symbol) tail)) '() word)
            (- n 1))))

(define (radians degrees) (* degrees (/ pi 180)))

;; F draws a step, + and - turn, < starts a branch and > ends it.
(define (walk word)
  (let ((x 0) (y 0) (angle 90) (stack '())
        (segments 0) (min-x 0) (max-x 0) (max-y 0))
    (define (advance!)
      (set! x (+ x (* step (cos (radians angle)))))
      (set! y (+ y (* step (sin (radians angle)))))
      (set! segments (+ segments 1))
      (set! min-x (min min-x x))
      (set! max-x (max max-x x))
      (set! max-y (max max-y y)))
    (define (restore! state)
      (set! x (car state))
      (set! y (cadr state))
      (set! angle (caddr state)))
    (for-each
     (lambda (symbol)
       (case symbol
         ((F) (advance!))
         ((+) (set! angle (+ angle turn-angle)))
         ((-) (set! angle (- angle turn-angle)))
         ((<) (set! stack (cons (list x y angle) stack)))
         ((>) (restore! (car stack))
              (set! stack (cdr stack)))))
     word)
    (list segments (- max-x min-x) max-y)))

(define plant (grow '(< + X > < - X >) generations))

(display (length plant))
(for-each (lambda (n) (display " ") (display (exact (round n))))
          (walk plant))
(newline)
