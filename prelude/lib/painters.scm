;;; Painters

; While `paint` runs: the bottom left corner, width and height of the picture that the unit square becomes.
(define %picture #f)

; Pictures stand in rows of four.
(define %painted 0)
(define %next-left 0)
(define %row-top 0)
(define %row-bottom 0)

(define (%next-picture width height)
  (define gap 20)
  (cond ((= %painted 0) (set! %row-top height))
        ((= (modulo %painted 4) 0) (set! %next-left 0) (set! %row-top (- %row-bottom gap))))
  (let ((left %next-left) (bottom (- %row-top height)))
    (set! %painted (+ %painted 1))
    (set! %next-left (+ left width gap))
    (set! %row-bottom (min %row-bottom bottom))
    (list left bottom width height)))

;; (paint|paint-hi-res|paint-hires painter [#:width width] [#:height height])
;; Draws a painter with the current pen, 200 units square unless given. Further pictures go beside it, four to a row.
;; > (paint black #:width 300) (scene-bounds)  => (0.0 0.0 300.0 200.0)
(define (paint painter #:width (width 200) #:height (height 200))
  (%painter painter)
  (for ((side (list width height)))
    (unless (and (real? side) (< 0 side +inf.0)) (%expected "a size above 0" side)))
  (let ((picture (%next-picture width height)) (outer %picture))
    (%picture-sheet picture)
    (dynamic-wind (lambda () (set! %picture picture))
                  (lambda () (painter (make-frame zero-vector (make-vect 1.0 0.0) (make-vect 0.0 1.0))) (begin))
                  (lambda () (set! %picture outer)))))

;; (echo painter)
;; Prints the expression, and paints it.
;; > (echo gray)
(define-syntax echo
  (syntax-rules ()
    ((_ painter) (begin (displayln 'painter) (paint painter)))))

(define (%painter value)
  (cond ((%accepts? value 1) value)
        ((%accepts? value 0) (%refuse "expects a painter, but got a function that makes one: call it, as in (escher)"))
        (else (%expected "a painter" value))))

; A line through points of the frame, or with a colour, the area within them.
(define (%mark frame points color)
  (unless %picture
    (%refuse "draws only within paint, which gives a painter its frame: (paint painter)"))
  (let ((placed (frame-coord-map frame)))
    (%picture-mark %picture
                   (map (lambda (point) (let ((at (placed point))) (list (vect-x at) (vect-y at)))) points)
                   color)))

(define (%rectangle left bottom right top)
  (list (make-vect left bottom) (make-vect right bottom) (make-vect right top) (make-vect left top)))

;; (segments->painter segments)
;; A painter that draws the segments, which are given in the unit square.
;; > (paint (segments->painter (list (segment (vect 0 0) (vect 1/2 1))))) (scene-segment-count)  => 1
(define (segments->painter segments)
  (let ((lines (for/list ((one segments)) (list (segment-start one) (segment-end one)))))
    (lambda (frame)
      (for-each (lambda (line) (%mark frame line #f)) lines))))

;; (vects->painter points)
;; A painter that draws a line through the points.
;; > (paint (vects->painter (list (vect 0 0) (vect 1 0) (vect 1 1)))) (scene-segment-count)  => 2
(define (vects->painter points)
  (segments->painter (vects->segments points)))

;; (new-color red [green blue])
;; A colour from channels between 0 and 255, from one such number for a grey, or from a name.
;; > (new-color 255 128 0)  => "#ff8000"
(define (new-color red (green red) (blue red))
  (define (share level)
    (if (and (real? level) (<= 0 level) (< level 256))
        (/ (floor level) 255)
        (%expected "a number from 0 to 255" level)))
  (if (number? red) (rgb (share red) (share green) (share blue)) (%tk-color red)))

;; (color->painter|number->painter color)
;; A painter that fills its frame with a colour, or with a grey from 0 to 255.
;; > (paint (color->painter "teal"))
(define (color->painter color)
  (let ((fill (new-color color)))
    (lambda (frame) (%mark frame (%rectangle 0 0 1 1) fill))))

;; (procedure->painter function [cells])
;; A painter that shades its frame by a function of x and y, which returns a colour or a grey. It has 100 cells a side.
;; > (paint (procedure->painter (lambda (x y) (* 255 x)) 8))
(define (procedure->painter function (cells 100))
  (unless (and (integer? cells) (positive? cells))
    (%expected "a number of cells from 1 up" cells))
  (define colors
    (list->vector (for*/list ((y cells) (x cells)) (new-color (function (/ (inexact x) cells) (/ (inexact y) cells))))))
  ; A small frame needs no more cells than it is units long.
  (define (cells-along edge)
    (let ((length (* (apply max (cddr (or %picture '(0 0 1)))) (hypot (vect-x edge) (vect-y edge)))))
      (max 1 (min cells (exact (ceiling length))))))
  (lambda (frame)
    (let ((across (cells-along (frame-edge1 frame))) (up (cells-along (frame-edge2 frame))))
      (for* ((y up) (x across))
        ; Each cell reaches under the next ones, so that no seam shows.
        (%mark frame
               (%rectangle (/ x 1.0 across) (/ y 1.0 up) (min 1 (/ (+ x 2.0) across)) (min 1 (/ (+ y 2.0) up)))
               (vector-ref colors (+ (quotient (* x cells) across) (* cells (quotient (* y cells) up)))))))))

;; (load-painter|bitmap->painter path)
;; A painter of a PNG or JPEG file, with up to 200 cells a side.
;; > (save-scene (with-scene (dot 1)) "spot.png") (paint (load-painter "spot.png"))
(define (load-painter path)
  (let* ((image (load-image path))
         (cells (min 200 (max (image-width image) (image-height image))))
         (middle (lambda (share side) (* (+ share (/ 0.5 cells)) side))))
    (procedure->painter
     (lambda (x y) (image-color image (middle x (image-width image)) (middle y (image-height image))))
     cells)))

;; (transform-painter painter origin corner1 corner2)
;; The painter, drawn in the part of its frame that has these corners. Given only the corners, it returns
;; a function that does this to a painter.
;; > (paint (transform-painter black (vect 0 0) (vect 1/2 0) (vect 0 1/2)))
(define (transform-painter first second third (fourth #f))
  (if fourth
      (let ((inner (%painter first)) (part (make-relative-frame second third fourth)))
        (lambda (frame) (inner (part frame))))
      (begin (%point first)
             (lambda (painter) (transform-painter painter first second third)))))

(define (%placed painter x y x1 y1 x2 y2)
  (transform-painter painter (make-vect x y) (make-vect x1 y1) (make-vect x2 y2)))

;; (flip-horiz painter)
;; With left and right swapped.
;; > (paint (flip-horiz mark-of-zorro))
(define (flip-horiz painter) (%placed painter 1 0 0 0 1 1))

;; (flip-vert painter)
;; With top and bottom swapped.
;; > (paint (flip-vert mark-of-zorro))
(define (flip-vert painter) (%placed painter 0 1 1 1 0 0))

;; (rotate90 painter)
;; Turned a quarter, counter-clockwise.
;; > (paint (rotate90 mark-of-zorro))
(define (rotate90 painter) (%placed painter 1 0 1 1 0 0))

;; (rotate180 painter)
;; Turned by half.
;; > (paint (rotate180 mark-of-zorro))
(define (rotate180 painter) (%placed painter 1 1 0 1 1 0))

;; (rotate270 painter)
;; Turned a quarter, clockwise.
;; > (paint (rotate270 mark-of-zorro))
(define (rotate270 painter) (%placed painter 0 1 0 0 1 1))

;; (superpose painter ...)
;; All in the same frame, each over those before it.
;; > (paint (superpose gray mark-of-zorro))
(define (superpose . painters)
  (for-each %painter painters)
  (lambda (frame)
    (for-each (lambda (painter) (painter frame)) painters)))

; Equal strips, from left to right or from the bottom up.
(define (%strips upward? . painters)
  (let ((share (/ 1.0 (length painters))))
    (apply superpose
           (for/list ((painter painters) (index (in-naturals)))
             (let ((from (* index share)) (to (* (+ index 1) share)))
               (if upward? (%placed painter 0 from 1 from 0 to) (%placed painter from 0 to 0 from 1)))))))

;; (beside left right)
;; Each in half of the frame.
;; > (paint (beside black gray))
(define (beside left right) (%strips #f left right))

;; (below lower upper)
;; The first under the second.
;; > (paint (below black gray))
(define (below lower upper) (%strips #t lower upper))

;; (beside3 left middle right)
;; Each in a third of the frame.
;; > (paint (beside3 black gray black))
(define (beside3 left middle right) (%strips #f left middle right))

;; (above3 upper middle lower)
;; Three, from the top down.
;; > (paint (above3 black gray black))
(define (above3 upper middle lower) (%strips #t lower middle upper))

;; black
;; A painter that fills its frame with black.
;; > (paint black)
(define black (color->painter 0))

;; white
;; The same with white.
;; > (paint (beside white black))
(define white (color->painter 255))

;; gray
;; The same with a grey.
;; > (paint gray)
(define gray (color->painter 150))

;; diagonal-shading
;; A painter that goes from black at the bottom left to a light grey at the top right.
;; > (paint diagonal-shading)
(define diagonal-shading (procedure->painter (lambda (x y) (* 100 (+ x y)))))

; Each line is a list of coordinates in hundredths.
(define (%sketch . lines)
  (define (points numbers)
    (if (null? numbers) '() (cons (make-vect (/ (car numbers) 100.0) (/ (cadr numbers) 100.0)) (points (cddr numbers)))))
  (apply superpose (map (lambda (line) (vects->painter (points line))) lines)))

;; mark-of-zorro
;; A painter that draws a Z.
;; > (paint mark-of-zorro) (scene-segment-count)  => 3
(define mark-of-zorro (%sketch '(10 90 80 90 10 20 90 30)))

;; einstein
;; A sketch of a head, in place of the photograph that Racket has.
;; > (paint (beside einstein (flip-vert einstein)))
(define einstein
  (%sketch '(30 42 14 44 22 52 6 60 20 65 10 80 26 77 25 93 39 84 47 97 56 85 70 94 72 80 89 82 80 68 94 60 81 54 88 44 73 43)
           '(33 68 30 42 35 26 45 17 56 17 67 27 73 43 71 68 58 75 44 74 33 68)
           '(35 58 41 61 47 58) '(56 59 63 63 68 58) '(38 53 41 55 45 53 38 53) '(58 53 62 55 65 53 58 53)
           '(52 55 57 41 49 40) '(38 30 44 37 53 38 61 36 66 30 52 32 38 30) '(47 26 57 26)
           '(40 21 34 13 8 4 8 0) '(62 22 70 13 95 5 95 0) '(34 13 51 3 70 13)))

;; (escher)
;; A square limit of waves, in place of the fish that Racket has.
;; > (paint (escher))
(define (escher)
  (define wave
    (%sketch '(0 0 18 30 40 52 66 60 84 52 88 38 78 28 66 32 68 42) '(0 0 30 14 56 14 80 4 100 0) '(0 100 34 80 70 78 100 100)))
  (define (quartet a b c d) (below (beside c d) (beside a b)))
  (define (side depth)
    (if (= depth 0) wave (quartet (side (- depth 1)) (side (- depth 1)) (rotate90 wave) wave)))
  (define (corner depth)
    (if (= depth 0) wave (quartet (corner (- depth 1)) (side (- depth 1)) (rotate90 (side (- depth 1))) wave)))
  (let ((quarter (corner 3)))
    (quartet quarter (rotate270 quarter) (rotate90 quarter) (rotate180 quarter))))
