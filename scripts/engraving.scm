; A botanical engraving, with hidden lines removed. Try --page a4 --plot -o engraving.svg.

(define-l-system rose "!(0.4)F(1.2)[+(34)twig(5,0.26)]F(1.4)[/(170)+(40)twig(4,0.24)]F(0.8)twig(7,0.32)"
  ("twig(n,w) : n > 0" -> "!(w)F(1)-(3)F(1)/(137.5)[&(52)frond(1+n*0.09)]side(n)/(-137.5)/(nran(0,30))twig(n-1,w*0.9)")
  ("twig(n,w) : n = 0" -> "F(1)^(20)F(0.6)^(24)F(0.4)flower")
  ("side(n) : n = 2 || n = 5" -> "[/(180)&(34)!(0.11)F(1.2)&(10)F(1)berries(5)]")
  ("side(n) : n = 3" -> "[/(200)&(36)!(0.12)F(1.4)^(10)F(1.4)^(26)F(0.5)flower]")
  #:words '("twig" "side" "frond" "flower" "petals" "stamens" "berries")
  #:interpret '(("frond(s)" . "!(0.08)/(90)F(s)[+(58)~L(s*1.4)][-(58)~L(s*1.4)]&(9)F(s*0.8)~L(s*1.8)")
                ("flower" . "petals(5)stamens(13)")
                ("petals(n) : n > 0" . "[&(60)/(14)~P]/(72)petals(n-1)")
                ("stamens(n) : n > 0" . "[&(12+n*2.4)!(0.02)F(0.7)!(0.14)F(0.01)]/(137.5)stamens(n-1)")
                ("berries(n) : n > 0" . "[&(n*10)!(0.06)F(0.8)!(0.6)f(0.28)F(0.14)]/(137)F(0.15)berries(n-1)")))

(look 'ink)
(camera 8 14)
(background "#faf5e6")
(draw-system rose 9 #:angle 90
             #:surfaces `(("L" . ,(curved-leaf #:width 0.5 #:curl 35 #:fold 18 #:veins "black"))
                          ("P" . ,(curved-petal #:length 1.8 #:width 1.7 #:curl 15 #:fold 22))))
