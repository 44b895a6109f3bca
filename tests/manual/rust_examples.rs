//! The manual's Rust examples that have pictures. A test checks that the pages have the same text.

pub fn star() -> Result<frond::Scene, frond::Error> {
    let mut session = frond::Host::new().files(frond::Files::none()).session()?;
    session.exec("(define (star size) (repeat 5 (forward size) (right 144)))")?;
    session.call::<()>("star", (100,))?;
    session.take_scene()
}

pub fn flower() -> Result<frond::Scene, frond::Error> {
    let mut turtle = frond::Turtle::new();
    for _ in 0..6 {
        turtle.with_fill("gold", |turtle| {
            turtle.arc(1.0, 60.0)?;
            turtle.left(120.0)?;
            turtle.arc(1.0, 60.0)?;
            turtle.left(120.0)
        })?;
        turtle.left(60.0)?;
    }
    turtle.with_scale(0.3, |turtle| turtle.dot(1.0))?;
    turtle.take_scene()
}

pub fn arms() -> Result<frond::Scene, Box<dyn std::error::Error>> {
    let mut engine = steel::steel_vm::engine::Engine::new();
    let turtle = frond::steel::register(&mut engine, &frond::Host::new().seed(7).define("arms", 8))?;
    engine.run(
        r#"(require "frond/turtle")
           (define-param arms 5)
           (define/contract (arm length) (->/c positive? any/c)
             (with-copy (forward length) (dot 0.2)))
           (repeat arms (arm (random-between 1 2)) (left (/ 360 arms)))"#,
    )?;
    Ok(turtle.take_scene()?)
}
