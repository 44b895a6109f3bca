;;; Snapshots

;; (turtles width height [x y degrees])
;; A snapshot with one turtle: in the centre facing east, or at x, y from the top left corner with y down.
;; The angle is in degrees, counter-clockwise from east. Current Racket takes radians here.
;; > (scene-bounds (draw 10 (turtles 100 100 0 0 -90)))  => (-50.0 40.0 -50.0 50.0)
(define (turtles width height (x #f) (y #f) (degrees 0))
  (when (and (real? degrees) (< (abs degrees) 6.3) (not (integer? (* 4 degrees))))
    (%warn (format "takes its angle in degrees, and ~a looks like radians" (%glimpse degrees))
           "write (radians->degrees angle) in its place"))
  (%turtles width height x y degrees))

;; (turtles? value)
;; Whether the value is a snapshot.
;; > (turtles? (turtles 10 10))  => #t
(define (turtles? value)
  (%turtles? value))

;; (draw distance snapshot)
;; A new snapshot in which every turtle has drawn a line ahead.
;; > (scene-segment-count (draw 5 (draw 5 (turtles 100 100))))  => 2
(define (draw distance snapshot)
  (%turtles-walk distance snapshot #t))

;; (move distance snapshot)
;; A new snapshot in which every turtle has gone ahead without drawing.
;; > (scene-bounds (draw 1 (move 5 (turtles 100 100))))  => (5.0 0.0 6.0 0.0)
(define (move distance snapshot)
  (%turtles-walk distance snapshot #f))

;; (turn degrees snapshot)
;; A new snapshot in which every turtle has turned left.
;; > (scene-bounds (draw 1 (turn 90 (turtles 100 100))))  => (0.0 0.0 0.0 1.0)
(define (turn degrees snapshot)
  (%turtles-turn degrees snapshot))

;; (turn/radians radians snapshot)
;; The same, in radians.
;; > (scene-bounds (draw 1 (turn/radians pi (turtles 100 100))))  => (-1.0 0.0 0.0 0.0)
(define (turn/radians radians snapshot)
  (turn (radians->degrees radians) snapshot))

;; (merge snapshot more ...)
;; The lines of the first snapshot, with the turtles of all.
;; > (define s (turtles 100 100)) (scene-segment-count (draw 1 (merge s (turn 90 s))))  => 2
(define (merge snapshot . more)
  (fold (lambda (other merged) (%turtles-merge merged other)) snapshot more))

;; (clean snapshot)
;; The same lines, with no turtles.
;; > (scene-segment-count (draw 1 (clean (turtles 100 100))))  => 0
(define (clean snapshot)
  (%turtles-clean snapshot))

;; (turtles-width snapshot)
;; The width of the snapshot's frame.
;; > (turtles-width (turtles 400 300))  => 400
(define (turtles-width snapshot)
  (car (%turtles-size snapshot)))

;; (turtles-height snapshot)
;; The height of the snapshot's frame.
;; > (turtles-height (turtles 400 300))  => 300
(define (turtles-height snapshot)
  (cadr (%turtles-size snapshot)))

;; (set-pen-color snapshot color)
;; A new snapshot that draws in the colour. The arguments may come in either order.
;; > (draw 5 (set-pen-color (turtles 100 100) "teal"))
(define (set-pen-color a b)
  (if (turtles? b) (%turtles-color b a) (%turtles-color a b)))

;; (set-pen-width snapshot width)
;; A new snapshot that draws lines of that width. The arguments may come in either order.
;; > (draw 5 (set-pen-width (turtles 100 100) 3))
(define (set-pen-width a b)
  (if (turtles? b) (%turtles-width b a) (%turtles-width a b)))

;;; The student language

(define %posn (%record-type 'posn '(x y) #t))

;; (make-posn x y)
;; A position.
;; > (make-posn 1 2)  => #<posn x: 1 y: 2>
(define (make-posn x y)
  (%record %posn x y))

;; (posn? value)
;; Whether the value is a position.
;; > (posn? 1)  => #f
(define (posn? value)
  (%record? %posn value))

;; (posn-x posn)
;; The position's x.
;; > (posn-x (make-posn 1 2))  => 1
(define (posn-x posn)
  (%record-ref %posn posn 0))

;; (posn-y posn)
;; The position's y.
;; > (posn-y (make-posn 1 2))  => 2
(define (posn-y posn)
  (%record-ref %posn posn 1))

; Checks wait for the end of the script, so that they may stand above what they test.
(define %checks '())

(define (%finish last?)
  (let ((checks (reverse %checks)))
    (set! %checks '())
    (for-each (lambda (check) (check)) checks)))

(define (%check name actual expected same?)
  (define place (%place))
  (define (check)
    (let ((got (actual)) (wanted (expected)))
      (unless (same? got wanted)
        (%fail-at place "~a failed: it got ~a, and expected ~a" name (%glimpse got) (%glimpse wanted)))))
  (set! %checks (cons check %checks)))

;; (check-expect expression expected)
;; At the end of the script, raises an error unless the two values are equal.
;; > (check-expect (twice 2) 4) (define (twice x) (* 2 x))
(define-syntax check-expect
  (syntax-rules ()
    ((_ expression expected) (%check 'check-expect (lambda () expression) (lambda () expected) equal?))))

;; (check-within expression expected tolerance)
;; The same, where numbers may differ by the tolerance, also inside lists and structures.
;; > (check-within (make-posn (sqrt 2) 0) (make-posn 1.414 0) 0.001)
(define-syntax check-within
  (syntax-rules ()
    ((_ expression expected tolerance)
     (%check 'check-within (lambda () expression) (lambda () expected) (lambda (a b) (%near? a b tolerance))))))

(define (%near? a b tolerance)
  (cond ((and (number? a) (number? b)) (<= (abs (- a b)) tolerance))
        ((and (pair? a) (pair? b)) (and (%near? (car a) (car b) tolerance) (%near? (cdr a) (cdr b) tolerance)))
        ((and (%slots a) (%slots b)) (%near? (%slots a) (%slots b) tolerance))
        (else (equal? a b))))
