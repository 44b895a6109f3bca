;; The values that the calls in built-ins.txt work on. They come out of a vector, so that no compiler
;; can work a call out beforehand.
(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define table (make-hash))
(for-each (lambda (n) (hash-set! table n n) (hash-set! table (cons n n) n)) (iota 100))
(define inputs
  (vector 7 2.5 3/4 (iota 10) (make-vector 10 1) "F+F--F+F" 'leaf (make-point 1 2) (lambda (x) x)
          (map (lambda (n) (cons n n)) (iota 10)) '(5 3 8 1 9 2 7 4 6 0) #f))

(define-syntax rounds
  (syntax-rules ()
    ((_ count (i n x q items v text word p f pairs mixed) call)
     (do ((i 0 (+ i 1))) ((= i count))
       (let ((n (vector-ref inputs 0)) (x (vector-ref inputs 1)) (q (vector-ref inputs 2))
             (items (vector-ref inputs 3)) (v (vector-ref inputs 4)) (text (vector-ref inputs 5))
             (word (vector-ref inputs 6)) (p (vector-ref inputs 7)) (f (vector-ref inputs 8))
             (pairs (vector-ref inputs 9)) (mixed (vector-ref inputs 10)))
         (vector-set! inputs 11 call))))))
