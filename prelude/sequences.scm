;;; Lists

;; (sort items less?)
;; The list or vector in order. Items that tie keep their order.
;; > (sort '(3 1 2) <)  => (1 2 3)
(define (sort items less?)
  (define (merge a b)
    (let next ((a a) (b b) (merged '()))
      (cond ((null? a) (append-reverse merged b))
            ((null? b) (append-reverse merged a))
            ((less? (car b) (car a)) (next a (cdr b) (cons (car b) merged)))
            (else (next (cdr a) b (cons (car a) merged))))))
  (cond ((vector? items) (list->vector (sort (vector->list items) less?)))
        ((< (length items) 2) items)
        (else (let ((half (quotient (length items) 2)))
                (merge (sort (take items half) less?) (sort (list-tail items half) less?))))))

;;; Characters and strings

;; (string-map function string ...)
;; A string of the function's values for the characters.
;; > (string-map char-upcase "fern")  => "FERN"
(define (string-map function text . more)
  (list->string (%across map function string->list text more)))

; Has `map` or `for-each` walk sequences of another kind.
(define (%across walk function ->list first more)
  (if (null? more)
      (walk function (->list first))
      (apply walk function (->list first) (map ->list more))))

;; (string-for-each function string ...)
;; Calls the function on the characters in turn.
;; > (string-for-each (lambda (c) (if (char=? c #\F) (forward 1) (left 90))) "F+F") (position)  => (1.0 1.0)
(define (string-for-each function text . more)
  (%across for-each function string->list text more))

;;; Vectors

;; (vector-map function vector ...)
;; A vector of the function's values for the items.
;; > (vector-map + #(1 2) #(10 20))  => #(11 22)
(define (vector-map function items . more)
  (list->vector (%across map function vector->list items more)))

;; (vector-for-each function vector ...)
;; Calls the function on the items in turn.
;; > (vector-for-each forward #(1 2)) (position)  => (3.0 0.0)
(define (vector-for-each function items . more)
  (%across for-each function vector->list items more))

;;; Numbers

;; pi
;; Half a turn, in radians.
;; > (/ pi 2)  => 1.5707963267948966
(define pi 3.141592653589793)

;; (degrees->radians degrees)
;; Converts an angle to radians, as `sin` and `cos` need.
;; > (degrees->radians 180)  => 3.141592653589793
(define (degrees->radians degrees)
  (* degrees (/ pi 180)))

;; (radians->degrees radians)
;; Converts an angle to degrees, as the turtle needs.
;; > (radians->degrees (atan 1 0))  => 90.0
(define (radians->degrees radians)
  (* radians (/ 180 pi)))

;; (rationalize number tolerance)
;; The simplest fraction within the tolerance.
;; > (rationalize 3/10 1/10)  => 1/3
(define (rationalize number tolerance)
  (define (simplest low high)
    (let ((whole (floor low)))
      (cond ((= whole low) whole)
            ((< whole (floor high)) (+ whole 1))
            (else (+ whole (/ (simplest (/ (- high whole)) (/ (- low whole)))))))))
  (let* ((low (- (exact number) (abs (exact tolerance))))
         (high (+ (exact number) (abs (exact tolerance))))
         (found (cond ((positive? low) (simplest low high))
                      ((negative? high) (- (simplest (- high) (- low))))
                      (else 0))))
    (if (and (exact? number) (exact? tolerance)) found (inexact found))))
