;;; L-systems

;; (define-l-system name axiom (predecessor -> successor [weight]) ... [option value] ...)
;; Defines an L-system, in the notation of *The Algorithmic Beauty of Plants*. The options are those of
;; `make-l-system`.
;; Search: Lindenmayer, lsystem, grammar, production, rule, stochastic, plant, axiom
;; > (define-l-system weed "X" ("X" -> "F[+X][-X]FX") ("F" -> "FF"))
;;   (draw-system weed 4 #:angle-step 25) (grow-system weed)  => "F[+X][-X]FX"
(define-syntax define-l-system
  (syntax-rules ()
    ((_ name (super ...) (module ...) ...)
     (syntax-error "a system of classes and modules needs (require \"frond/linden\"), and a string system needs an axiom in quotes:" name))
    ((_ name axiom clause ...) (define name (%system axiom () () clause ...)))))

(define-syntax %system
  (syntax-rules (-> →)
    ((_ axiom (rule ...) (option ...))
     (make-l-system axiom (list rule ...) option ...))
    ((_ axiom (rule ...) options (head -> successor weight ...) clause ...)
     (%system axiom (rule ... (list head successor weight ...)) options clause ...))
    ((_ axiom rules options (head → . rest) clause ...)
     (%system axiom rules options (head -> . rest) clause ...))
    ((_ axiom rules (option ...) #:ignore value clause ...)
     (%system axiom rules (option ... #:ignore value) clause ...))
    ((_ axiom rules (option ...) #:constants value clause ...)
     (%system axiom rules (option ... #:constants value) clause ...))
    ((_ axiom rules (option ...) #:words value clause ...)
     (%system axiom rules (option ... #:words value) clause ...))
    ((_ axiom rules (option ...) #:interpret value clause ...)
     (%system axiom rules (option ... #:interpret value) clause ...))
    ((_ axiom rules (option ...) #:decompose value clause ...)
     (%system axiom rules (option ... #:decompose value) clause ...))
    ((_ axiom rules (option ...) #:environment value clause ...)
     (%system axiom rules (option ... #:environment value) clause ...))
    ((_ axiom rules (option ...) #:width-scale value clause ...)
     (%system axiom rules (option ... #:width-scale value) clause ...))
    ((_ axiom rules options #:angle-step . more)
     (syntax-error "#:angle-step belongs to draw-system, not to define-l-system"))
    ((_ axiom rules options #:surfaces . more)
     (syntax-error "#:surfaces belongs to draw-system, not to define-l-system"))
    ((_ axiom rules options (only) clause ...)
     (syntax-error "each side of a rule has quotes of its own, as in (\"F\" -> \"FF\"), unlike" only))
    ((_ axiom rules options other clause ...)
     (syntax-error "define-l-system takes rules such as (\"F\" -> \"FF\"), and options such as #:constants, but not" other))))

;; (make-l-system axiom rules [option value] ...)
;; Builds a system at run time. A rule is `(predecessor . successor)`, or a list of the two and a weight. The options are
;; `#:ignore`, `#:constants`, `#:words`, `#:interpret`, `#:decompose`, `#:environment` and `#:width-scale`.
;; > (grow-system (make-l-system "A" '(("A" . "AB") ("B" . "A"))) 3)  => "ABAAB"
(define (make-l-system axiom rules
                       #:ignore (ignored "") #:constants (constants '()) #:words (words '())
                       #:interpret (interpreted '()) #:decompose (decomposed '())
                       #:environment (environment #f) #:width-scale (width-scale #f))
  (%amended (%make-system axiom ignored constants words rules decomposed interpreted) '() '() environment width-scale))

;; (grow-system system [order] [#:environment function])
;; The word after `order` rewriting steps, as a string. The order is 1 by default.
;; Search: derive, iterate, generation
;; > (define-l-system algae "A" ("A" -> "AB") ("B" -> "A")) (grow-system algae 4)  => "ABAABABA"
(define (grow-system system (order 1) #:environment (environment #f))
  (%spelled (%grown (%amended system '() '() environment #f) order #f)))

; The environment is asked with a copy of the turtle at the module.
(define (%grown system order settings)
  (let ((growth (%begin-growth system order settings)))
    (let next ((question (%question growth)))
      (when question
        (%answer growth (%scoped (%visit growth) (apply (or (%environment system) list) question)))
        (next (%question growth))))
    growth))

;; (draw-system system order [#:angle-step degrees] [#:step-width distance] [option value] ...)
;; Draws an L-system of that order, and leaves the turtle at the end of its word. At a fractional order it is
;; partly grown. The other options are `#:x`, `#:y`, `#:angle`, `#:commands`, `#:colors`, `#:tropism`,
;; `#:elasticity`, `#:surfaces`, `#:outline`, `#:interpret`, `#:decompose`, `#:environment` and `#:width-scale`.
;; Search: L-system, lsystem, gravity, droop, palette
;; > (define-l-system koch "F" ("F" -> "F+F--F+F")) (draw-system koch 5 #:angle-step 60) (scene-segment-count)  => 1024
(define (draw-system given order
                     #:angle-step (turn #f) #:step-width (step #f)
                     #:x (x #f) #:y (y #f) #:angle (angle #f)
                     #:commands (commands '()) #:colors (colors '())
                     #:tropism (tropism #f) #:elasticity (elasticity 0.2)
                     #:surfaces (surfaces '()) #:outline (outline #f)
                     #:interpret (interpreted '()) #:decompose (decomposed '())
                     #:environment (environment #f) #:width-scale (width-scale #f))
  (let* ((system (%amended given interpreted decomposed environment width-scale))
         (settings (%drawing-meanings (%drawing-settings turn step colors tropism elasticity outline) system commands surfaces))
         (drawing (begin
                    (%place-turtle x y angle)
                    (%begin-drawing system order settings
                                    (and (or (%has-queries? system) (not (integer? order))) (%grown system order settings))))))
    (let next ((call (%resume-drawing drawing)))
      (when call
        (let ((meaning (cdr (list-ref commands (car call)))))
          (apply (if (pair? meaning) (car meaning) meaning) (cdr call)))
        (next (%resume-drawing drawing))))
    (%review-drawing drawing)))
