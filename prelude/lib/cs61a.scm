;;; What differs from frond/logo

(define (%start)
  (canvas 1000 1000))

; Until a pixel has shown where the script counts from.
(define %may-be-older #t)

;; (pixel x y color)
;; Paints one square, counted from the centre of the canvas. As in the course, its bottom row of pixels lies just below y.
;; > (pixelsize 10) (pixel -1 2 "red") (scene-bounds)  => (-10.0 19.0 0.0 29.0)
(define (pixel x y name)
  (when %may-be-older
    (cond ((< (min x y) 0) (set! %may-be-older #f))
          ((> (core:* (max x y) %pixel-size) 800)
           (%warn "paints far off the canvas, which frond/cs61a counts from its centre"
                  "older course work counts from the bottom left corner: for that, use frond/logo")
           (set! %may-be-older #f))))
  (%pixel (core:* x %pixel-size) (core:- (core:* y %pixel-size) 1) %pixel-size (%tk-color name)))

;; (end_fill)
;; Fills the outline with the current colour, over whatever was drawn since `begin_fill`.
;; > (begin_fill) (circle 10) (end_fill)
(define (end_fill) (%end-fill #t))

;; (rgb red green blue)
;; A colour from channels between 0 and 1, each rounded down.
;; > (rgb 1 0.5 0)  => "#ff7f00"
(define (rgb red green blue)
  (define (channel share)
    (if (and (real? share) (<= 0 share 1)) (core:/ (floor (core:* share 255.0)) 255) share))
  (core:rgb (channel red) (channel green) (channel blue)))

;; (save-to-file name)
;; Writes what has been drawn as a PNG of that name.
;; > (fd 10) (save-to-file "line")
(define (save-to-file name)
  (save-scene (string-append name ".png")))

;; (mu (parameter ...) body ...)
;; Like `lambda`, but the body sees the variables of its caller. It cannot `set!` them.
;; > (define area (mu () (* w h))) (define (door w h) (area)) (door 2 5)  => 10
(define-syntax mu
  (syntax-rules ()
    ((_ parameters first body ...) (%mu parameters first body ...))))

;; (+ number ...)
;; The sum. Here and in `-`, `*`, `/` and `expt`, a whole result is an integer.
;; > (+ 0.5 1.5)  => 2
(define (+ (a 0) (b 0) (c (%nothing)) . more)
  (%exact-if-whole (cond ((%missing? c) (core:+ a b))
                         ((null? more) (core:+ a b c))
                         (else (apply core:+ a b c more)))))

;; (- number more ...)
;; The difference, or of one number, its negative.
;; > (- 2.5 0.5)  => 2
(define (- a (b (%nothing)) . more)
  (%exact-if-whole (cond ((%missing? b) (core:- a))
                         ((null? more) (core:- a b))
                         (else (apply core:- a b more)))))

;; (* number ...)
;; The product.
;; > (* 2.5 4)  => 10
(define (* (a 1) (b 1) (c (%nothing)) . more)
  (%exact-if-whole (cond ((%missing? c) (core:* a b))
                         ((null? more) (core:* a b c))
                         (else (apply core:* a b c more)))))

;; (/ number more ...)
;; The quotient, as a float unless it is whole.
;; > (list (/ 3.0 1.5) (/ 4))  => (2 0.25)
(define (/ a (b (%nothing)) . more)
  (%exact-if-whole (cond ((%missing? b) (%divide 1 a))
                         ((null? more) (%divide a b))
                         (else (fold-left %divide a (cons b more))))))

(define (%divide a b)
  (cond ((zero? b) (%refuse "cannot divide by zero"))
        ((< -9e15 a 9e15) (core:/ (inexact a) b))
        (else (inexact (core:/ a b)))))

;; (expt base exponent)
;; The base to that power, as a float unless it is whole.
;; > (expt 2 -1)  => 0.5
(define (expt base exponent)
  (let ((power (core:expt base exponent)))
    (%exact-if-whole (if (integer? power) power (inexact power)))))

;; (even? number)
;; Whether the number is a multiple of 2.
;; > (even? 2.5)  => #f
(define (even? number) (= (modulo number 2) 0))

;; (odd? number)
;; Whether the number is one more than a multiple of 2.
;; > (odd? 3.0)  => #t
(define (odd? number) (= (modulo number 2) 1))

;; (eq?|eqv? a b)
;; Whether the two are the same thing, or equal numbers.
;; > (eq? 1 1.0)  => #t
(define (eq? a b)
  (if (and (number? a) (number? b)) (= a b) (core:eq? a b)))

;; (equal? a b)
;; Whether the two have the same contents, with numbers compared by `=`.
;; > (equal? '(1 2) '(1.0 2))  => #t
(define (equal? a b)
  (cond ((and (pair? a) (pair? b)) (and (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))
        ((and (number? a) (number? b)) (= a b))
        (else (core:equal? a b))))

;; (display value ...)
;; Prints the values with spaces between, and strings without their quotes.
;; > (display "x" 1)
(define (display . items)
  (core:display (string-join (map (lambda (item) (format "~a" item)) items))))

;; (print value ...)
;; Prints the values with spaces between, strings with their quotes, and ends the line.
;; > (print "x" 1)
(define (print . items)
  (apply displayln (map (lambda (item) (format "~s" item)) items)))

;; (print-then-return shown value)
;; Prints the first, and returns the second.
;; > (print-then-return 1 2)  => 2
(define (print-then-return shown value)
  (print shown)
  value)

;; (load name)
;; Runs the file of that name with `.scm` after it, or else without. The name may be a symbol.
;; > (load 'leaf)
(define (load name)
  (let ((path (format "~a" name)))
    (core:load (if (file-exists? (string-append path ".scm")) (string-append path ".scm") path))))

;; (expect expression datum)
;; Warns unless the expression's value is the datum.
;; > (expect (cons 1 nil) (1))
(define-syntax expect
  (syntax-rules ()
    ((_ expression datum)
     (let ((got expression))
       (unless (equal? got 'datum)
         (%warn (format "got ~a" (%glimpse got)) (format "it expected ~a" (%glimpse 'datum))))))))

;; undefined
;; What a function returns when it has no value.
;; > undefined
(define undefined (begin))
