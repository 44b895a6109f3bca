;;; The classroom turtle

(define %side 1000)

(define (%start)
  (%home-heading 90)
  (set-heading 90)
  (pen-width 1)
  (%least-canvas %side %side))

;; (setposition|setpos x y)
;; Goes to a point without turning, as `goto` does.
;; > (setpos 3 4) (position)  => (3.0 4.0)
(define (setposition x y)
  (goto x y))

;; (setheading|seth degrees)
;; Faces this way: 0 is north and 90 is east.
;; > (seth 90) (fd 5) (position)  => (5.0 0.0)
(define (setheading degrees)
  (set-heading (- 90 degrees)))

;; (heading)
;; The direction of travel, clockwise from north.
;; > (rt 30) (heading)  => 30.0
(define (heading)
  (modulo (- 90 (core:heading)) 360))

;; (penup|pu)
;; Stops drawing.
;; > (pu) (fd 5) (scene-segment-count)  => 0
(define (penup) (pen-up))

;; (pendown|pd)
;; Draws again.
;; > (pu) (pd) (fd 5) (scene-segment-count)  => 1
(define (pendown) (pen-down))

;; (circle radius [extent])
;; Walks along a circle whose centre lies to the turtle's left: all the way, or by that many degrees.
;; > (circle 10 90) (position)  => (-10.0 10.0)
(define (circle radius (extent 360))
  (arc (if (negative? extent) (- (abs radius)) (abs radius))
       (if (negative? radius) (- extent) extent)))

;; (color name)
;; Sets the colour of the pen and of fills. Tk's names work, in any case, with or without spaces.
;; > (color "SteelBlue3")
(define (color name)
  (pen-color (%tk-color name)))

;; (bgcolor name)
;; Sets the background.
;; > (bgcolor "sky blue")
(define (bgcolor name)
  (background (%tk-color name)))

;; (begin_fill)
;; Starts an outline to fill.
;; > (begin_fill) (circle 10) (end_fill)
(define (begin_fill) (%begin-fill))

;; (end_fill)
;; Fills the outline with the current colour, by the even-odd rule.
;; > (begin_fill) (repeat 5 (fd 100) (rt 144)) (end_fill)
(define (end_fill) (%end-fill #f))

;; (clear)
;; Empties the scene, and leaves the turtle where it is.
;; > (fd 5) (clear) (position)  => (0.0 5.0)
(define (clear) (%erase))

(define %pixel-size 1)
(define %has-warned #f)

;; (pixel x y color)
;; Paints one square of the screen, counted from the bottom left.
;; > (pixel 0 0 "red") (scene-bounds)  => (-500.0 -500.0 -499.0 -499.0)
(define (pixel x y name)
  (let* ((size (%screen-size)) (width (car size)) (height (cadr size))
         (across (* x %pixel-size)) (up (* y %pixel-size)))
    (unless (or %has-warned (and (<= 0 across width) (<= 0 up height)))
      (%warn "paints off the screen, which frond/logo counts from its bottom left corner"
             "today's CS 61A counts from the centre: for that, use frond/cs61a")
      (set! %has-warned #t))
    (%pixel (- across (* 0.5 width)) (- up (* 0.5 height)) %pixel-size (%tk-color name))))

(define (%screen-size)
  (or (%canvas-size) (list %side %side)))

;; (pixelsize size)
;; Sets the side of the squares that `pixel` paints.
;; > (pixelsize 10) (screen_width)  => 100
(define (pixelsize size)
  (if (and (number? size) (positive? size))
      (set! %pixel-size size)
      (%expected "a size above 0" size)))

;; (screen_width)
;; The number of squares across the screen, which is 1000 wide unless `canvas` says otherwise.
;; > (screen_width)  => 1000
(define (screen_width)
  (floor (core:/ (car (%screen-size)) %pixel-size)))

;; (screen_height)
;; The number of squares up the screen.
;; > (canvas 680 630) (screen_height)  => 630
(define (screen_height)
  (floor (core:/ (cadr (%screen-size)) %pixel-size)))

;; (speed|showturtle|st|hideturtle|ht|exitonclick argument ...)
;; Does nothing, since there is no window.
;; > (speed 0) (ht) (exitonclick)
(define (speed . arguments) (begin))

;;; The classroom dialect

;; (print value ...)
;; Displays the values, and ends the line.
;; > (print "done")
(define (print . items)
  (apply displayln items))

;; (/ number more ...)
;; Divides, and returns a float where the result is not whole.
;; > (list (/ 6 3) (/ 1 4))  => (2 0.25)
(define (/ number (divisor (%nothing)) . more)
  (let ((result (cond ((%missing? divisor) (core:/ 1 number))
                      ((null? more) (core:/ number divisor))
                      (else (apply core:/ number divisor more)))))
    (cond ((not (integer? result)) (inexact result))
          ((< (abs result) 1e15) (exact result))
          (else result))))

;; (reduce function list)
;; Combines the items from the left, starting from the first.
;; > (reduce - '(10 1 2))  => 7
(define (reduce function items . more)
  (if (null? more)
      (fold-left function (car items) (cdr items))
      (core:reduce function items (car more))))

;; (atom? value)
;; Whether the value is not a pair.
;; > (atom? nil)  => #t
(define (atom? value)
  (not (pair? value)))

;; (floor number)
;; Rounds down, to an exact integer.
;; > (floor 2.5)  => 2
(define (floor number) (exact (core:floor number)))

;; (ceil number)
;; Rounds up, to an exact integer.
;; > (ceil 2.5)  => 3
(define (ceil number) (exact (ceiling number)))

;; (trunc number)
;; Rounds toward 0, to an exact integer.
;; > (trunc -2.5)  => -2
(define (trunc number) (exact (truncate number)))

;; (radians degrees)
;; Converts from degrees.
;; > (radians 180)  => 3.141592653589793
(define (radians angle) (degrees->radians angle))

;; (degrees radians)
;; Converts from radians.
;; > (degrees pi)  => 180.0
(define (degrees angle) (radians->degrees angle))

;; (pow base exponent)
;; The base to that power, as a float.
;; > (pow 2 -1)  => 0.5
(define (pow base exponent) (inexact (expt (inexact base) exponent)))

;; (fabs number)
;; The number without its sign, as a float.
;; > (fabs -2)  => 2.0
(define (fabs number) (inexact (abs number)))

;; (fmod a b)
;; The remainder, as a float.
;; > (fmod 7 2)  => 1.0
(define (fmod a b) (inexact (remainder a b)))

;; (copysign number sign)
;; The first number with the sign of the second.
;; > (copysign 3 -1)  => -3.0
(define (copysign number sign) (%math 'copysign number sign))

;; (log2 number)
;; The logarithm to base 2.
;; > (log2 8)  => 3.0
(define (log2 number) (%math 'log2 number))

;; (log10 number)
;; The logarithm to base 10.
;; > (log10 1000)  => 3.0
(define (log10 number) (%math 'log10 number))

;; (log1p number)
;; The natural logarithm of one more than the number.
;; > (log1p 0)  => 0.0
(define (log1p number) (%math 'log1p number))

;; (sinh number)
;; The hyperbolic sine.
;; > (sinh 0)  => 0.0
(define (sinh number) (%math 'sinh number))

;; (cosh number)
;; The hyperbolic cosine.
;; > (cosh 0)  => 1.0
(define (cosh number) (%math 'cosh number))

;; (tanh number)
;; The hyperbolic tangent.
;; > (tanh 100)  => 1.0
(define (tanh number) (%math 'tanh number))

;; (asinh number)
;; The inverse of `sinh`.
;; > (asinh 0)  => 0.0
(define (asinh number) (%math 'asinh number))

;; (acosh number)
;; The inverse of `cosh`.
;; > (acosh 1)  => 0.0
(define (acosh number) (%math 'acosh number))

;; (atanh number)
;; The inverse of `tanh`.
;; > (atanh 0)  => 0.0
(define (atanh number) (%math 'atanh number))
