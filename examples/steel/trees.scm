; A Steel module. Its contract refuses anything but one of the program's own species, and a sensible depth.

(require "frond/turtle")
(require-builtin orchard/species)

(provide (contract/out tree (->/c species? depth? any/c)))

(define (depth? value)
  (and (integer? value) (<= 0 value 14)))

(define (tree species depth)
  (with-color "#46322b"
    (branch species depth)))

(define (branch species depth)
  (pen-width (* 0.018 (+ depth 1)))
  (repeat 3
    (forward 1/3)
    (left (random-normal 0 6)))
  (if (= depth 0)
      (with-color (mix-colors (species-blossom species) "white" (random 0.5))
        (with-order 1 (dot (random-between 0.5 1.1))))
      (for-each (lambda (side)
                  (with-scale (* (species-ratio species) (random-between 0.9 1.1))
                    (left (* side (species-angle species)))
                    (branch species (- depth 1))))
                '(1 -1))))
