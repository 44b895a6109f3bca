;;; Turtles that split

;; turtle-window-size
;; The side of the square window, outside which nothing shows.
;; > turtle-window-size  => 800
(define turtle-window-size 800)

; All the turtles, as a snapshot. Their lines go to the scene, not into it.
(define %first-turtle (%turtles 800 800 #f #f 0))
(define %flock %first-turtle)

(define (%start)
  (canvas turtle-window-size turtle-window-size)
  (pen-width 1))

;; (turtles [shown?])
;; Does nothing, since there is no window to open.
;; > (turtles #t)
(define (turtles (shown? #t)) (begin))

;; (sleep seconds)
;; Does nothing, since nobody is watching.
;; > (sleep 1)
(define (sleep (seconds 0)) (begin))

(define (%draw-to after)
  (%turtles-trace %flock after)
  (set! %flock after))

(define (%erase-to after)
  (with-color "white" (with-width 2 (%draw-to after))))

;; (move distance)
;; Moves every turtle ahead without drawing.
;; > (move 100) (draw 20) (scene-bounds)  => (100.0 0.0 120.0 0.0)
(define (move distance)
  (set! %flock (%turtles-walk distance %flock #f)))

;; (draw distance)
;; Moves every turtle ahead, and draws its path.
;; > (draw 100) (scene-bounds)  => (0.0 0.0 100.0 0.0)
(define (draw distance)
  (%draw-to (%turtles-walk distance %flock #f)))

;; (erase distance)
;; Moves every turtle ahead, and paints its path white.
;; > (draw 100) (erase -40)
(define (erase distance)
  (%erase-to (%turtles-walk distance %flock #f)))

;; (move-offset right down)
;; Moves every turtle across the window, whichever way it faces.
;; > (move-offset 60 80) (draw 20) (scene-bounds)  => (60.0 -80.0 80.0 -80.0)
(define (move-offset right down)
  (set! %flock (%turtles-shift right down %flock)))

;; (draw-offset right down)
;; The same, drawing.
;; > (draw-offset 60 80) (scene-bounds)  => (0.0 -80.0 60.0 0.0)
(define (draw-offset right down)
  (%draw-to (%turtles-shift right down %flock)))

;; (erase-offset right down)
;; The same, painting white.
;; > (draw 100) (erase-offset -40 0)
(define (erase-offset right down)
  (%erase-to (%turtles-shift right down %flock)))

;; (turn degrees)
;; Turns every turtle left.
;; > (turn 90) (draw 20) (scene-bounds)  => (0.0 0.0 0.0 20.0)
(define (turn degrees)
  (set! %flock (%turtles-turn degrees %flock)))

;; (turn/radians radians)
;; The same, in radians.
;; > (turn/radians pi) (draw 20) (scene-bounds)  => (-20.0 0.0 0.0 0.0)
(define (turn/radians radians)
  (turn (radians->degrees radians)))

;; (home)
;; Leaves one turtle, in the centre and facing east.
;; > (split (turn 90)) (home) (draw 20) (scene-segment-count)  => 1
(define (home)
  (set! %flock %first-turtle))

;; (clear)
;; Empties the window, and goes home.
;; > (draw 20) (clear) (scene-segment-count)  => 0
(define (clear)
  (%erase)
  (home))

;; (split body ...)
;; Doubles the turtles. Only the new ones run the body.
;; > (split (turn 90)) (draw 20) (scene-bounds)  => (0.0 0.0 20.0 20.0)
(define-syntax split
  (syntax-rules ()
    ((_ body ...) (split* (let () (begin) body ...) (begin)))))

;; (split* expression ...)
;; Replaces the turtles by a copy of them for each expression, which only that copy runs.
;; > (split* (turn 90) (turn 180) (turn 270)) (draw 20) (scene-bounds)  => (-20.0 -20.0 0.0 20.0)
(define-syntax split*
  (syntax-rules ()
    ((_ first more ...) (%split (list (lambda () first) (lambda () more) ...)))))

(define (%split branches)
  (let* ((before %flock)
         (flocks (map (lambda (branch) (set! %flock before) (branch) %flock) branches)))
    (set! %flock (fold-left %turtles-merge (car flocks) (cdr flocks)))))

;; (tprompt body ...)
;; Runs the body, and then brings back the turtles as they were. What was drawn stays.
;; > (tprompt (split (turn 90)) (draw 20)) (draw -20) (scene-segment-count)  => 3
(define-syntax tprompt
  (syntax-rules ()
    ((_ body ...) (%prompt (lambda () (begin) body ...)))))

(define (%prompt body)
  (let ((before #f))
    (dynamic-wind (lambda () (set! before %flock)) body (lambda () (set! %flock before)))))

;; (save-turtle-bitmap path kind)
;; Writes the window as a PNG, whose name ends in `.png`. The kind must be `png`.
;; > (draw 100) (save-turtle-bitmap "line.png" 'png)
(define (save-turtle-bitmap path kind)
  (if (eq? kind 'png)
      (save-scene (if (equal? (last (string-split path ".")) "png") path (string-append path ".png")))
      (%expected "png, the one kind of bitmap that Frond writes" kind)))
