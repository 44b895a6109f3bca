; Circles packed inside a letter, which a broad nib has written.

(define strokes
  (with-scene (with-smooth (for-each polyline (scene-paths (with-scene (text "&" #:size 300)))))))

(define letter
  (scene-union (with-scene (along strokes 1.5 (lambda () (set-heading 35) (ellipse 20 11))))))

(define edge (make-point-set))
(along letter 0.25 (lambda () (point-set-add! edge (position))))

(define circles (make-point-set))

(define (room)
  (fold (lambda (other room) (min room (- (distance-to (car other) (cadr other)) (caddr other) 0.25)))
        (min 10 (apply distance-to (nearest edge (position))))
        (within circles (position) 20)))

(define (bead radius)
  (point-set-add! circles (append (position) (list radius)))
  (pen-color (oklch (random-between 0.66 0.84) 0.15 (remap (apply + (position)) 40 380 -35 72)))
  (let rings ((radius radius))
    (dot (* 2 radius))
    (shift-color #:lightness (if (> (random) (/ radius 14)) 0.13 -0.2) #:hue (random-normal 0 14))
    (when (> radius 2) (rings (* radius (random-between 0.55 0.75))))))

(background "#17152b")
(for ((least '(8 6 4 2.6 1.6 1 0.6 0.35)))
  (for ((place (shuffle (scatter letter (max 0.8 (/ least 3))))))
    (apply jump place)
    (let ((radius (room)))
      (when (> radius least) (bead (min radius (* 1.5 least)))))))

(pen-color "none")
(jump 131 104)
(rectangle 270 270)
