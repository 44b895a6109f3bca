;; Computes a Fibonacci number and an entry of Pascal's triangle, straight from their definitions.

(define (fib n)
  (if (< n 2)
      n
      (+ (fib (- n 1)) (fib (- n 2)))))

(define (pascal row col)
  (cond ((= col 0) 1)
        ((= col row) 1)
        (else (+ (pascal (- row 1) (- col 1))
                 (pascal (- row 1) col)))))

(display (fib 33))
(newline)
(display (pascal 24 12))
(newline)
