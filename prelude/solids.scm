;;; 3D

;; (camera azimuth elevation [#:fov degrees])
;; Views the scene from these angles, in degrees. `#:fov` adds perspective. `--camera` and `--fov` override it.
;; Search: projection, isometric
;; > (look 'ink) (camera 30 20 #:fov 60) (block 1 1 1)
(define (camera azimuth elevation #:fov (fov #f))
  (%camera azimuth elevation fov))

;; (curved-leaf [option value] ...)
;; A scene of a pointed 3D leaf along x, for `draw-scene` or `#:surfaces`. Its shape is set by `#:length`,
;; `#:width`, `#:peak` (how far along it is widest), and `#:curl` and `#:fold` in degrees. Its colours are
;; `#:color`, `#:tip` and `#:veins`.
;; > (draw-scene (curved-leaf #:length 2 #:curl 0 #:tip "gold" #:veins "black"))
(define (curved-leaf #:length (length 1) #:width (width #f) #:peak (peak 0.4) #:curl (curl 35) #:fold (fold 20)
                     #:color (color "#4c8a35") #:tip (tip color) #:veins (veins #f))
  (%painted (%blade length (or width (* 0.45 length)) peak curl fold #f) color tip veins))

;; (curved-petal [option value] ...)
;; Like `curved-leaf`, but blunt and cupped.
;; Search: flower
;; > (repeat 5 (draw-scene (curved-petal #:color "gold" #:curl -40)) (left 72))
(define (curved-petal #:length (length 1) #:width (width #f) #:peak (peak 0.62) #:curl (curl 30) #:fold (fold 45)
                      #:color (color "#f3b7cf") #:tip (tip color) #:veins (veins #f))
  (%painted (%blade length (or width (* 0.6 length)) peak curl fold #t) color tip veins))
