(** Thompson's construction. *)
From CfGkat Require Export CfGkatAutomaton Iteration.

Fixpoint States (e : Expression) : Type :=
  match e with
  | Action _ => unit
  | Sequence e f | If _ e f => States e + States f
  | While _ e => States e
  | _ => Empty_set
  end.

#[export] Instance finite_states e : Finite (States e).
Proof. induction e; simpl; exact _. Defined.

Section Thompson.
  Context {X : Alphabet} `{Finite (Valuation X)}.

  (** The same dynamics in a larger automaton. *)
  Definition renamed {S T} (f : S -> T) (h : Dynamics X S) : Dynamics X T := fun i a =>
    match h i a with undefined => undefined | continue c => continue c | step p s j => step p (f s) j end.

  (** h₁[h₂] *)
  Definition uniformContinuation {S} (h1 h2 : Dynamics X S) : Dynamics X S := fun i a =>
    match h1 i a with continue (acc j) => h2 j a | m => m end.

  (** ⌊h⌋ *)
  Definition flooredDynamics {S} (h : Dynamics X S) : Dynamics X S := fun i a =>
    match h i a with continue c => continue (floor c) | m => m end.

  Definition loopHead {S} (h : Dynamics X S) b a i : Iteration (Valuation X) (Move X S) :=
    if booleanSemantics b i a
    then match h i a with continue (acc j) => continueWith j | m => exitWith m end
    else exitWith (continue (acc i)).

  Lemma loopHead_bounded {S} (h : Dynamics X S) b a :
    exists all, forall i j, loopHead h b a i = continueWith j -> In i all.
  Proof. destruct listed as [all complete]. now exists all. Qed.

  (** hᵇ *)
  Definition iteratedStartDynamics {S} (h : Dynamics X S) b : Dynamics X S := fun i a =>
    iter same undefined (loopHead h b a) (loopHead_bounded h b a) i.

  (** ⟨S, δ, ι, λ⟩, a CF-GKAT automaton with start dynamics. *)
  Record Thompson S := { inner : S -> Dynamics X S; iota : Dynamics X S; entries : list (Name * Dynamics X S) }.
  Arguments inner {S}.
  Arguments iota {S}.
  Arguments entries {S}.

  Definition rewire {S T} (change : Dynamics X S -> Dynamics X T) (hs : list (Name * Dynamics X S)) :=
    map (fun '(l, h) => (l, change h)) hs.

  Definition emit {S} (k : Valuation X -> Continuation X) : Dynamics X S := fun i _ => continue (k i).

  Definition stateless h hs := {| inner (s : Empty_set) := match s with end; iota := h; entries := hs |}.

  (** S₁ + S₂, where [change] connects the dynamics of the first. *)
  Definition sum {S T} (A1 : Thompson S) (A2 : Thompson T) change h : Thompson (S + T) := {|
    inner s := match s with inl s => change (inner A1 s) | inr s => renamed inr (inner A2 s) end;
    iota := h;
    entries := rewire change (entries A1) ++ rewire (renamed inr) (entries A2) |}.

  Definition branching {S T} b (A1 : Thompson S) (A2 : Thompson T) :=
    sum A1 A2 (renamed inl) (fun i a =>
      if booleanSemantics b i a then renamed inl (iota A1) i a else renamed inr (iota A2) i a).

  Definition sequence {S T} (A1 : Thompson S) (A2 : Thompson T) :=
    let connect h := uniformContinuation (renamed inl h) (renamed inr (iota A2)) in
    sum A1 A2 connect (connect (iota A1)).

  Definition looping {S} b (A : Thompson S) : Thompson S :=
    let head := iteratedStartDynamics (iota A) b in
    let connect h := flooredDynamics (uniformContinuation h head) in
    {| inner s := connect (inner A s); iota := flooredDynamics head; entries := rewire connect (entries A) |}.

  Fixpoint construct (e : Expression) : Thompson (States e) :=
    match e with
    | Assert b => stateless (fun i a => if booleanSemantics b i a then continue (acc i) else undefined) []
    | Action p => {| inner _ := emit acc; iota i _ := step p tt i; entries := [] |}
    | Assign x v => stateless (emit (fun i => acc (assign X i x v))) []
    | Sequence e f => sequence (construct e) (construct f)
    | If b e f => branching b (construct e) (construct f)
    | While b e => looping b (construct e)
    | Break => stateless (emit brk) []
    | Return => stateless (emit (fun _ => ret)) []
    | Goto l => stateless (emit (jmp l)) []
    | Label l => stateless (emit acc) [(l, emit acc)]
    end.

  (** The Thompson automaton of [e], with the state [None] added for its start dynamics. *)
  Definition thompson e : CfGkatAutomaton X (option (States e)) :=
    let A := construct e in {|
      delta s := renamed Some match s with None => iota A | Some s => inner A s end;
      start := None;
      lambda := rewire (renamed Some) (entries A) |}.
End Thompson.

Arguments Thompson : clear implicits.
Arguments inner {X S}.
Arguments iota {X S}.
Arguments entries {X S}.
