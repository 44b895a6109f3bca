; The Koch snowflake as an L-system, each order filled on top of the next.

(define-l-system snowflake "F--F--F"
  ("F" -> "F+F--F+F"))

(pen-up)
(dotimes (ring 7)
  (with-scale (expt (/ (sqrt 3)) ring)
    (left (* 30 ring))
    (left 150) (move (/ 81 (sqrt 3))) (right 150)
    (with-fill (mix-colors "#16425f" "#e3f2fb" (/ ring 6))
      (draw-system snowflake 4 #:angle-step 60))))
