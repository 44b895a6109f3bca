;;; Classes and rules

; The turtle travels along its y axis, which starts as the world's.
(define (%start)
  (set-heading 90))

; Each class with its supers and the place of its definition.
(define %classes '())

; Both tables map a module's name to a list of (class function place). A class of #f is no class.
(define %rules (make-hash))

(define %render-rules
  (let ((table (make-hash)))
    (for-each (lambda (name function) (hash-set! table name (list (list #f function #f))))
              '(pitch roll turn move move-forward thickness grow)
              (list pitch roll turn move move-forward thickness grow))
    table))

;; (define-l-system class (super ...) (module argument ...) ...)
;; Defines a class, and a function of that name that returns its starting system. With a string for an axiom, it is the usual `define-l-system`.
;; > (define-l-system fern () (tip 1)) (fern)  => (fern (tip 1))
(define-syntax define-l-system
  (syntax-rules ()
    ((_ class (super ...) (module argument ...) ...)
     (begin (%add-class! 'class '(super ...))
            (define (class) `(class (module argument ...) ...))))
    ((_ . other) (core:define-l-system . other))))

(define (%add-class! class supers)
  (set! %classes (cons (list class supers (%place)) (alist-delete class %classes))))

;; (define-rule [class] (name parameter ...) body ...)
;; Says what a module becomes. A list of modules replaces it, and any other value keeps it.
;; > (define-l-system fern () (tip 1)) (define-rule fern (tip n) `((stem) (tip ,(+ n 1))))
;;   (step-l-system (fern))  => (fern (stem) (tip 2))
(define-syntax define-rule
  (syntax-rules ()
    ((_ . definition) (%define-in %rules . definition))))

;; (define-render-rule [class] (name parameter ...) body ...)
;; Says how a module is drawn.
;; > (define-l-system fern () (stem 2)) (define-render-rule (stem d) (forward d))
;;   (render-l-system (fern) #f) (scene-bounds)  => (0.0 0.0 0.0 2.0)
(define-syntax define-render-rule
  (syntax-rules ()
    ((_ . definition) (%define-in %render-rules . definition))))

(define-syntax %define-in
  (syntax-rules ()
    ((_ table (name . parameters) body ...) (%define-in table #f (name . parameters) body ...))
    ((_ table class (name . parameters) body ...) (%add-rule! table 'class 'name (lambda parameters body ...)))))

(define (%add-rule! table class name function)
  (hash-set! table name (cons (list class function (%place)) (alist-delete class (hash-ref table name '())))))

(define (%all-rules)
  (append-map (lambda (entry) (map (lambda (rule) (cons (car entry) rule)) (cdr entry)))
              (append (hash->list %rules) (hash->list %render-rules))))

; A class that is only ever a super needs no definition, as long as it has a rule.
(define (%lineage class)
  (define with-rules (map cadr (%all-rules)))
  (define (visit class seen)
    (let ((definition (assq class %classes)))
      (cond ((memq class seen) seen)
            ((not definition) (cons class seen))
            (else (for-each (lambda (super)
                              (unless (or (assq super %classes) (memq super with-rules))
                                (%fail-at (caddr definition) "the class ~a has the unknown super ~a" class super)))
                            (cadr definition))
                  (fold visit (cons class seen) (cadr definition))))))
  (unless (or (assq class %classes) (memq class with-rules))
    (%refuse (format "got a system of the unknown class ~a" class)))
  (reverse (cons #f (visit class '()))))

; A rule may come before its class, so a misspelt class is known only at the end of the script.
(define (%finish last?)
  (define known (cons #f (append-map (lambda (definition) (cons (car definition) (cadr definition))) %classes)))
  (for-each (lambda (rule)
              (when (and last? (not (memq (cadr rule) (append known %stepped))))
                (%fail-at (cadddr rule) "the rule for ~a belongs to the unknown class ~a" (car rule) (cadr rule))))
            (%all-rules)))

; The classes of the systems that have been stepped or rendered.
(define %stepped '())

(define (%module? value)
  (and (list? value) (pair? value) (symbol? (car value))))

(define (%branch? module)
  (eq? (car module) 'branch))

; Whether these are modules, within branches too.
(define (%modules? items)
  (and (list? items)
       (let next ((items items))
         (or (null? items)
             (and (%module? (car items))
                  (or (not (%branch? (car items))) (%modules? (cdar items)))
                  (next (cdr items)))))))

; A function from a module's name to its rule for this system, or #f. It remembers what it finds.
(define (%rule-finder table system)
  (unless (and (%module? system) (%modules? (cdr system)))
    (%expected "a system: a list of a class and its modules, such as (fern (tip 1))" system))
  (let ((lineage (%lineage (car system))) (found '()))
    (set! %stepped (lset-adjoin eq? %stepped (car system)))
    (lambda (name)
      (cdr (or (assq name found)
               (let ((rules (hash-ref table name '())))
                 (set! found (alist-cons name (any (lambda (class) (assq class rules)) lineage) found))
                 (car found)))))))

(define (%run-rule rule module)
  (if (%accepts? (cadr rule) (length (cdr module)))
      (%apply (cadr rule) (cdr module))
      (%fail-at (caddr rule) "the rule for ~a does not take the ~a parameters of ~a"
                (car module) (length (cdr module)) (%glimpse module))))

;;; Stepping and rendering

; The module before the one in hand, and the rest of its axis.
(define %before #f)
(define %after '())

(define %state '())

; Folds `visit` over the modules of an axis. `join` takes a branch's own result and the outer one.
(define (%walk modules before visit join)
  (let next ((modules modules) (before before) (result '()))
    (cond ((null? modules) result)
          ((%branch? (car modules))
           (let* ((outer %state)
                  (inner (with-copy (%walk (cdar modules) before visit join))))
             (set! %state outer)
             (next (cdr modules) before (join inner result))))
          (else (set! %before before)
                (set! %after (cdr modules))
                (next (cdr modules) (car modules) (visit (car modules) result))))))

; Runs the body with state and a turtle of its own.
(define (%apart body)
  (let ((state %state) (before %before) (after %after))
    (dynamic-wind void
                  (lambda () (with-copy (body)))
                  (lambda () (set! %state state) (set! %before before) (set! %after after)))))

;; (step-l-system system)
;; A new system, with all the modules rewritten at once. A module with no rule stays.
;; > (define-l-system fern () (branch (tip 1))) (define-rule (tip n) `((tip ,(* 2 n))))
;;   (step-l-system (fern))  => (fern (branch (tip 2)))
(define (step-l-system system)
  (define rule-for (%rule-finder %rules system))
  (define (rewrite module grown)
    (let* ((rule (rule-for (car module)))
           (result (and rule (%run-rule rule module))))
      (cond ((%modules? result) (append-reverse result grown))
            ((pair? result)
             (%fail-at (caddr rule) "the rule for ~a must give a list of modules, such as ((~a 1)), but gave ~a"
                       (car module) (car module) (%glimpse result)))
            (else (cons module grown)))))
  (define (join branch grown)
    (cons (cons 'branch (reverse branch)) grown))
  (cons (car system) (reverse (%apart (lambda () (%walk (cdr system) #f rewrite join))))))

;; (step-l-system-times count system)
;; The system after that many steps.
;; > (define-l-system fern () (tip 1)) (define-rule (tip n) `((tip ,(* 2 n))))
;;   (step-l-system-times 3 (fern))  => (fern (tip 8))
(define (step-l-system-times count system)
  (cond ((not (and (integer? count) (>= count 0))) (%expected "a count that is a whole number from 0 up" count))
        ((zero? count) system)
        (else (step-l-system-times (- count 1) (step-l-system system)))))

;; (render-target [value])
;; The parameter that render rules may collect into. An argument sets it.
;; > (define-l-system fern () (leaf) (leaf)) (define-render-rule (leaf) (render-target (+ (render-target) 1)))
;;   (render-l-system (fern) 0)  => 2
(define render-target (make-parameter #f))

;; (render-l-system system target)
;; Runs the render rules in order, and returns the last value of `render-target`. A module with no rule is passed over.
;; > (define-l-system fern () (thickness 0.1) (stem)) (define-render-rule (stem) (forward 1))
;;   (render-l-system (fern) 'done)  => done
(define (render-l-system system (target #f))
  (define rule-for (%rule-finder %render-rules system))
  (define (render module nothing)
    (let ((rule (rule-for (car module))))
      (when rule (%run-rule rule module))))
  (parameterize ((render-target target))
    (%apart (lambda ()
              (thickness (thickness))
              (%walk (cdr system) #f render void)))
    (render-target)))

;; (context ((before after [: guard]) body ...) ... (else body ...))
;; In a rule, runs the first clause whose neighbours match. A side is `*`, or `(name variable ...)` to bind that neighbour's arguments.
;; > (define-l-system line () (cell 1) (cell 0))
;;   (define-rule (cell n) (context (((cell m) * : (> m n)) `((cell ,m)))))
;;   (step-l-system (line))  => (line (cell 1) (cell 1))
(define-syntax context
  (syntax-rules (else :)
    ((_) #f)
    ((_ (else body ...)) (let () body ...))
    ((_ ((before after) body ...) clause ...) (context ((before after : #t) body ...) clause ...))
    ((_ ((before after : guard) body ...) clause ...)
     (let ((chosen (%side before (%predecessors)
                          (%side after (%successors %after)
                                 (and guard (lambda () body ...))))))
       (if chosen (chosen) (context clause ...))))))

(define-syntax %side
  (syntax-rules (*)
    ((_ * neighbours then) then)
    ((_ (name . variables) neighbours then) (%neighbour 'name neighbours (lambda variables then)))))

(define (%neighbour name neighbours then)
  (any (lambda (module)
         (and (eq? (car module) name) (%accepts? then (length (cdr module))) (%apply then (cdr module))))
       neighbours))

(define (%predecessors)
  (if %before (list %before) '()))

; The first module of each branch that follows directly, and then the next one on the axis.
(define (%successors modules)
  (cond ((null? modules) '())
        ((%branch? (car modules)) (append (%successors (cdar modules)) (%successors (cdr modules))))
        (else (list (car modules)))))

;; (probability (chance body ...) ... (else body ...))
;; Picks a clause with one seeded draw. With no `else` it may pick none, which keeps the module.
;; > (probability (0 'never) (1 'always))  => always
(define-syntax probability
  (syntax-rules (else)
    ((_ clause ... (else body ...)) (probability clause ... (+inf.0 body ...)))
    ((_ (chance body ...) ...) (%pick (list chance ...) (list (lambda () body ...) ...)))))

(define (%pick chances bodies)
  (for-each (lambda (chance) (unless (and (number? chance) (>= chance 0)) (%expected "probabilities from 0 up" chance))) chances)
  (let next ((left (random)) (chances chances) (bodies bodies))
    (cond ((null? chances) #f)
          ((< left (car chances)) ((car bodies)))
          (else (next (- left (car chances)) (cdr chances) (cdr bodies))))))

;;; State and the turtle

(define %defaults '((thickness . 1)))

;; (define-state name default)
;; Declares state that follows branches, and is restored when stepping or rendering ends.
;; > (define-state 'age 0) (get-state 'age)  => 0
(define (define-state name default)
  (set! %state (alist-delete name %state))
  (set! %defaults (alist-cons name default %defaults)))

;; (get-state name)
;; The state's value on this branch. `thickness` and `transform-matrix` can be read too.
;; > (get-state 'thickness)  => 1
(define (get-state name)
  (cond ((or (assq name %state) (assq name %defaults)) => cdr)
        ((eq? name 'transform-matrix) (transform-matrix))
        ((eq? name 'rotation-matrix) (rotation-matrix))
        (else (%expected "a name that define-state has declared" name))))

;; (set-state name value)
;; Sets the state for the rest of this branch.
;; > (define-state 'age 0) (set-state 'age 3) (get-state 'age)  => 3
(define (set-state name value)
  (unless (assq name %defaults)
    (%expected "a name that define-state has declared" name))
  (when (eq? name 'thickness)
    (pen-width (* 2 value)))
  (set! %state (cons (cons name value)
                     (let without ((pairs %state))
                       (cond ((null? pairs) '())
                             ((eq? (caar pairs) name) (cdr pairs))
                             (else (cons (car pairs) (without (cdr pairs)))))))))

;; (thickness [radius])
;; Reads or sets the radius of lines, which starts as 1.
;; > (thickness 0.5) (thickness)  => 0.5
(define (thickness . radius)
  (if (null? radius) (get-state 'thickness) (set-state 'thickness (car radius))))

;; (grow factor)
;; Multiplies the thickness.
;; > (grow 3) (thickness)  => 3
(define (grow factor)
  (thickness (* factor (thickness))))

;; (pitch degrees)
;; Rotates about the turtle's own x axis, which points to its right.
;; > (pitch 90) (move-forward 1) (position)  => (0.0 0.0 1.0)
(define (pitch degrees) (pitch-up degrees))

;; (roll degrees)
;; Rotates about its y axis, along which it travels.
;; > (roll 90) (move 0 0 1) (position)  => (1.0 0.0)
(define (roll degrees) (roll-right degrees))

;; (turn degrees)
;; Rotates about its z axis.
;; > (turn 90) (move-forward 1) (position)  => (-1.0 0.0)
(define (turn degrees) (left degrees))

;; (move x y z)
;; Goes along its own three axes, without drawing. With one number, it is the usual `move`.
;; > (move 1 2 3) (position)  => (1.0 2.0 3.0)
(define move
  (case-lambda ((x y z) (%shift y (- x) z))
               ((distance) (move-forward distance))))

;; (move-forward distance)
;; Goes ahead without drawing.
;; > (move-forward 2) (position)  => (0.0 2.0)
(define (move-forward distance) (core:move distance))

;; (transform-matrix)
;; The turtle's axes and position, as 16 numbers in column-major order.
;; > (move 1 2 3) (vector-copy (transform-matrix) 12)  => #(1.0 2.0 3.0 1.0)
(define (transform-matrix) (%matrix #t))

;; (rotation-matrix)
;; The same, without the position.
;; > (turn 90) (vector-copy (rotation-matrix) 0 4)  => #(0.0 1.0 0.0 0.0)
(define (rotation-matrix) (%matrix #f))
