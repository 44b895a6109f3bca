; The Koch snowflake by recursion: each edge is four smaller edges.

(define-param depth 4 #:min 0 #:max 7)

(define (edge length depth)
  (if (= depth 0)
      (forward length)
      (for-each (lambda (turn)
                  (edge (/ length 3) (- depth 1))
                  (left turn))
                '(60 -120 60 0))))

(pen-color "#1d5c87")
(with-fill "#dcecf7"
  (repeat 3
    (edge 300 depth)
    (right 120)))
