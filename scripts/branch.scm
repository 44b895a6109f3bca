; A branch with leaves: with-copy lets a side shoot leave the turtle where it was.

(define-param steps 8 #:min 1 #:max 20)
(define-param angle 4 #:min -20 #:max 20)

(define (leaf-edge)
  (with-copy
    (left 30)
    (repeat 9
      (forward 0.5)
      (right 7.5))))

(define (leaf)
  (leaf-edge)
  (with-mirror (leaf-edge)))

(define (branch steps angle)
  (repeat steps
    (with-copy (right 30) (leaf))
    (forward 1)
    (with-copy (left 30) (leaf))
    (forward 1.5)
    (right angle)
    (turtle-scale 0.95))
  (leaf))

(right 180)
(branch steps angle)
