; A leaf by space colonisation: veins grow toward scattered points, and use them up.

(define (blade)
  (for ((side '(1 -1)))
    (with-copy (curve -20 (* side 46) 52 (* side 56) 84 (* side 10)) (goto 104 0) (goto 0 0))))
(define outline (scene-offset (scene-offset (with-scene (blade)) 24) -24))

; A node holds x, y, its children, and the pull on it.
(define nodes (make-point-set))
(define (place node) (list (vector-ref node 0) (vector-ref node 1)))
(define (sprout parent at)
  (let ((node (vector (car at) (cadr at) '() '(0 0))))
    (when parent (vector-set! parent 2 (cons node (vector-ref parent 2))))
    (point-set-add! nodes node)
    node))

(define (leaning angle lean) (atan2 (sin angle) (+ (cos angle) lean)))

; Each target pulls its nearest node, which sprouts that way. Gives the targets that are still far off.
(define (grow targets step lean)
  (define pulled '())
  (define (pulls? target)
    (let* ((node (nearest nodes target)) (way (map - target (place node))) (far (apply hypot way)))
      (when (equal? (vector-ref node 3) '(0 0)) (set! pulled (cons node pulled)))
      (vector-set! node 3 (map (lambda (sum part) (+ sum (/ part far))) (vector-ref node 3) way))
      (> far (* 1.5 step))))
  (let ((far-off (filter pulls? targets)))
    (for ((node pulled))
      (let ((angle (+ (leaning (apply atan2 (reverse (vector-ref node 3))) lean) (random-normal 0 0.06))))
        (sprout node (map + (place node) (list (* step (cos angle)) (* step (sin angle)))))
        (vector-set! node 3 '(0 0))))
    far-off))

(define (tips node) (max 1 (apply + (map tips (vector-ref node 2)))))
(define (vein node)
  (pen-width (* 0.07 (expt (tips node) 0.4)))
  (goto (place node))
  (for-each (lambda (child) (with-copy (vein child))) (vector-ref node 2)))

(define stalk (sprout #f '(-24 0)))
(for/fold ((node stalk)) ((x (iota 124 -23))) (sprout node (list x 0)))
(for ((spacing '(6.5 3 1.1)) (step '(0.9 0.6 0.4)) (rounds '(70 25 12)) (lean '(0.5 0.1 0)))
  (for/fold ((targets (scatter (scene-offset outline (- step)) spacing))) ((round rounds)) (grow targets step lean)))

(define veins (with-scene (with-copy (jump -24 0) (pen-color "#eef3bd") (with-taper (vein stalk)))))
(background "#12211c")
(left 58)
(with-color "#eef3bd" (with-fill "#2c6a3e" (for-each polygon (scene-paths outline))))
(draw-scene veins)
