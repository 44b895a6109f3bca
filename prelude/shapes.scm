;;; Scenes

;; (save-scene [scene] path [#:version number] [#:precision digits])
;; Writes a scene, or what has been drawn so far, under the current folder. The extension picks the format. For scene JSON,
;; the keywords are as `--scene-version` and `--precision`.
;; > (forward 1) (save-scene "line.svg") (save-scene "line.json" #:version 2)
(define (save-scene first (path (%nothing)) #:version (version #f) #:precision (precision #f))
  (if (%missing? path) (%save-scene version precision first) (%save-scene version precision first path)))

;; (scene->json [scene] [#:version number] [#:precision digits])
;; The scene as a string of scene JSON. Only its own keywords choose the version and the precision.
;; > (string? (scene->json (with-scene (dot 1))))  => #t
(define (scene->json (scene (%nothing)) #:version (version #f) #:precision (precision #f))
  (if (%missing? scene) (%scene->json version precision) (%scene->json version precision scene)))

;; (scene-restyle scene [#:color color] [#:fill color] [#:width width] [#:layer name])
;; The scene with another colour for its lines and dots, a colour or a gradient in its closed shapes, another width for its
;; lines, or all on one layer. What is not given stays.
;; > (draw-scene (scene-restyle (with-scene (circle 5)) #:color "navy" #:fill "gold" #:width 0.5))
(define (scene-restyle scene #:color (color #f) #:fill (fill #f) #:width (width 'as-it-is) #:layer (layer #f))
  (let ((has-width? (not (eq? width 'as-it-is))))
    (%restyle scene color fill has-width? (and has-width? width) layer)))

;; (define-shape (name parameter ...) body ...)
;; Like `define`, but a call with the same arguments and variables as an earlier one reuses its drawing.
;; > (define-shape (fork n) (forward 1) (when (> n 0) (with-copy (left 20) (fork (- n 1))) (fork (- n 1))))
;;   (fork 39) (scene-segment-count)  => 1099511627775
(define-syntax define-shape
  (syntax-rules ()
    ((_ (name . parameters) first body ...) (define name (%shape name parameters first body ...)))))

;; (define-fractal (name parameter ...) body ...)
;; A function that needs no stopping case: it ends where its marks become too small to see. Each call runs on a
;; copy of the turtle, has its own random numbers, and gives no value.
;; > (define-fractal (tree) (forward 1) (turtle-scale 0.5) (left 30) (tree) (right 60) (tree)) (tree)
(define-syntax define-fractal
  (syntax-rules ()
    ((_ (name . parameters) first body ...) (define name (%fractal name parameters first body ...)))))

(define-syntax %fractal
  (syntax-rules ()
    ((_ name parameters body ...)
     (let ((fractal (%new-fractal 'name)))
       (%shape-function fractal
                        (lambda parameters
                          (let* ((arguments (%parameter-values parameters)) (depth (%enter-fractal fractal arguments)))
                            (when depth
                              (%unfold fractal arguments (lambda () body ... (void)))
                              (%leave-fractal depth)))))))))

(define (%unfold fractal arguments body)
  (if (%may-recur? fractal) (%reusing fractal arguments body) (body)))

(define-syntax %shape
  (syntax-rules ()
    ((_ name parameters body ...)
     (let ((shape (%new-shape 'name)))
       (%shape-function shape
                        (lambda parameters
                          (%reusing shape (%parameter-values parameters) (lambda () body ...))))))))

(define-syntax %parameter-values
  (syntax-rules ()
    ((_ ()) '())
    ((_ ((name default) . more)) (cons name (%parameter-values more)))
    ((_ (name . more)) (cons name (%parameter-values more)))
    ((_ rest) rest)))

(define (%reusing shape arguments body)
  (let ((found (%begin-part shape arguments)))
    (if (pair? found)
        (car found)
        (%end-part shape found arguments (body)))))

;; (define-param name default [#:min least] [#:max greatest])
;; Defines a variable that `-D name=value` and the live page can override.
;; > (define-param depth 8 #:min 1 #:max 12) depth  => 8
(define-syntax define-param
  (syntax-rules ()
    ((_ name default option ...) (define name (%declare 'name default option ...)))))

(define (%declare name default #:min (least #f) #:max (greatest #f))
  (%parameter name default least greatest))
