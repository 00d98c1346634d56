(** Commands, their runs, and when a judgement is valid. Read it beside docs/rules.md. *)

From Coq Require Export List ZArith.
Export ListNotations.

(** A state has the program's variables and the parameters. Constants keep one value throughout, so
    they are no part of it: see Interpretations.v. *)
Definition var := nat.
Definition state := var -> Z.
Definition event := nat.
Definition word := list event.

Definition formula := state -> Prop.
Definition trace := state -> word -> Prop.
Record assertion := { holds : formula; past : trace }.

Definition same_outside (xs : list var) (s t : state) := forall x, ~ In x xs -> s x = t x.

(** [s], with the values that [from] has for [xs]. *)
Definition set (xs : list var) (from s : state) : state :=
  fun x => if in_dec Nat.eq_dec x xs then from x else s x.

(** * Tests *)

(** An [Atom] has no [*]. It aborts unless it is [defined]. Expressions.v builds atoms. *)
Inductive test :=
| Atom (defined value : formula)
| Either
| Not (a : test)
| And (a b : test)
| Or (a b : test).

(** [None] is an abort. [And] and [Or] evaluate only what they need. *)
Fixpoint gives (t : test) (s : state) (r : option bool) : Prop :=
  match t with
  | Atom defined value =>
      match r with
      | None => ~ defined s
      | Some true => defined s /\ value s
      | Some false => defined s /\ ~ value s
      end
  | Either => r <> None
  | Not a => gives a s (option_map negb r)
  | And a b => r <> Some true /\ gives a s r \/ gives a s (Some true) /\ gives b s r
  | Or a b => r <> Some false /\ gives a s r \/ gives a s (Some false) /\ gives b s r
  end.

(** * Commands *)

(** [x : [ G ~> R | W ]]. The second state of [relation] and of [words] has the primed values. *)
Record statement := {
  listed : list var;
  guard : formula;
  relation : state -> state -> Prop;
  words : state -> state -> word -> Prop }.

Definition steps (a : statement) (s : state) (w : word) (t : state) :=
  same_outside (listed a) s t /\ relation a s t /\ words a s t w.

(** A call aborts unless it is [ready]. [enter] binds the parameters. [leave] takes the caller's
    state and the callee's last one, gives the parameters back, and delivers the result. *)
Record call := {
  callee : nat;
  stands_for : statement;
  ready : formula;
  enter : state -> state;
  leave : state -> state -> state }.

Inductive command :=
| Statement (a : statement)
| Call (k : call)
| Sequence (c d : command)
| Branch (t : test) (c d : command)
| Loop (t : test) (c : command)
| Block (x : var) (start c : command).

Inductive ending := Stops (t : state) | Aborts.
Definition after (f : state -> state) (e : ending) :=
  match e with Stops t => Stops (f t) | Aborts => Aborts end.

Inductive correctness := Partial | Total.

Section Runs.
  (** A procedure without a body does what its contract says. *)
  Variable bodies : nat -> option command.

  (** A blocked run has no ending, and does not diverge either. *)
  Inductive run : command -> state -> word -> ending -> Prop :=
  | run_step a s w t : guard a s -> steps a s w t -> run (Statement a) s w (Stops t)
  | run_guard a s : ~ guard a s -> run (Statement a) s [] Aborts
  | run_contract k s w e :
      bodies (callee k) = None -> run (Statement (stands_for k)) s w e -> run (Call k) s w e
  | run_unready k c s : bodies (callee k) = Some c -> ~ ready k s -> run (Call k) s [] Aborts
  | run_body k c s w e :
      bodies (callee k) = Some c -> ready k s -> run c (enter k s) w e ->
      run (Call k) s w (after (leave k s) e)
  | run_first c d s w : run c s w Aborts -> run (Sequence c d) s w Aborts
  | run_both c d s u t w e :
      run c s u (Stops t) -> run d t w e -> run (Sequence c d) s (u ++ w) e
  | run_branch_test t c d s : gives t s None -> run (Branch t c d) s [] Aborts
  | run_then t c d s w e : gives t s (Some true) -> run c s w e -> run (Branch t c d) s w e
  | run_else t c d s w e : gives t s (Some false) -> run d s w e -> run (Branch t c d) s w e
  | run_loop_test t c s : gives t s None -> run (Loop t c) s [] Aborts
  | run_exit t c s : gives t s (Some false) -> run (Loop t c) s [] (Stops s)
  | run_round t c s w : gives t s (Some true) -> run c s w Aborts -> run (Loop t c) s w Aborts
  | run_again t c s u m w e :
      gives t s (Some true) -> run c s u (Stops m) -> run (Loop t c) m w e ->
      run (Loop t c) s (u ++ w) e
  | run_block x start c s w e :
      run (Sequence start c) s w e -> run (Block x start c) s w (after (set [x] s) e).

  CoInductive diverges : command -> state -> Prop :=
  | in_body k c s :
      bodies (callee k) = Some c -> ready k s -> diverges c (enter k s) -> diverges (Call k) s
  | in_first c d s : diverges c s -> diverges (Sequence c d) s
  | in_second c d s w t : run c s w (Stops t) -> diverges d t -> diverges (Sequence c d) s
  | in_then t c d s : gives t s (Some true) -> diverges c s -> diverges (Branch t c d) s
  | in_else t c d s : gives t s (Some false) -> diverges d s -> diverges (Branch t c d) s
  | in_round t c s : gives t s (Some true) -> diverges c s -> diverges (Loop t c) s
  | in_later t c s w m :
      gives t s (Some true) -> run c s w (Stops m) -> diverges (Loop t c) m ->
      diverges (Loop t c) s
  | in_block x start c s : diverges (Sequence start c) s -> diverges (Block x start c) s.

  (** What a run from [s] that emits [w] must end in. *)
  Definition ends_in (pre post : assertion) (s : state) (w : word) (e : ending) :=
    match e with
    | Stops t => holds post t /\ forall u, past pre s u -> past post t (u ++ w)
    | Aborts => False
    end.

  Definition valid_with (k : correctness) (pre : assertion) (c : command) (post : assertion) :=
    forall s, holds pre s ->
      (forall w e, run c s w e -> ends_in pre post s w e) /\ (k = Total -> ~ diverges c s).
End Runs.

(** For the rules, every call stands for its contract. Procedures.v carries what they prove over
    to the real bodies. *)
Definition no_bodies (_ : nat) : option command := None.
Definition valid := valid_with no_bodies.
