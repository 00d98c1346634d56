(** Expressions in commands, and [def] as logic/definedness.rs computes it. Evaluation aborts
    exactly where [def] is false, and elsewhere gives the value that the logic gives. *)

From Hoarex Require Export Matching.
Open Scope Z_scope.

Definition array := Z -> Z.
Definition store (a : array) (i v : Z) : array := fun j => if j =? i then v else a j.

(** - A [Leaf] is a literal or a variable. An array variable may have a [length].
    - [Strict] is any operator or function that needs all its operands and cannot abort.
    - [Divide] is [/] or [%]. Its [f] may give any number for the divisor 0, as the logic does. *)
Inductive expression : Type -> Type :=
| Leaf {A} (read : state -> A) (length : option Z) : expression A
| Strict {A B C} (f : A -> B -> C) (a : expression A) (b : expression B) : expression C
| Divide (f : Z -> Z -> Z) (a d : expression Z) : expression Z
| Select (a : expression array) (i : expression Z) : expression Z
| Store (a : expression array) (i v : expression Z) : expression array
| AndThen (a b : expression bool) : expression bool
| OrElse (a b : expression bool) : expression bool
| Implies (a b : expression bool) : expression bool
| Conditional {A} (c : expression bool) (a b : expression A) : expression A.

(** * What a run does *)

Definition within (length : option Z) (i : Z) : bool :=
  match length with Some n => (0 <=? i) && (i <? n) | None => true end.

Local Notation "'let!' p := e 'in' rest" := (match e with Some p => rest | None => None end)
  (at level 200, p pattern).

(** [None] is an abort. An array's length goes with its value. *)
Fixpoint evaluate {A} (e : expression A) (s : state) : option (A * option Z) :=
  match e with
  | Leaf read length => Some (read s, length)
  | Strict f a b =>
      let! (x, _) := evaluate a s in let! (y, _) := evaluate b s in Some (f x y, None)
  | Divide f a d =>
      let! (x, _) := evaluate a s in let! (y, _) := evaluate d s in
      if y =? 0 then None else Some (f x y, None)
  | Select a i =>
      let! (cells, length) := evaluate a s in let! (index, _) := evaluate i s in
      if within length index then Some (cells index, None) else None
  | Store a i v =>
      let! (cells, length) := evaluate a s in let! (index, _) := evaluate i s in
      let! (x, _) := evaluate v s in
      if within length index then Some (store cells index x, length) else None
  | AndThen a b =>
      let! (x, _) := evaluate a s in
      if x then let! (y, _) := evaluate b s in Some (y, None) else Some (false, None)
  | OrElse a b =>
      let! (x, _) := evaluate a s in
      if x then Some (true, None) else let! (y, _) := evaluate b s in Some (y, None)
  | Implies a b =>
      let! (x, _) := evaluate a s in
      if x then let! (y, _) := evaluate b s in Some (y, None) else Some (true, None)
  | Conditional c a b => let! (x, _) := evaluate c s in if x then evaluate a s else evaluate b s
  end.

(** * What the logic says *)

Fixpoint value {A} (e : expression A) (s : state) : A :=
  match e with
  | Leaf read _ => read s
  | Strict f a b => f (value a s) (value b s)
  | Divide f a d => f (value a s) (value d s)
  | Select a i => value a s (value i s)
  | Store a i v => store (value a s) (value i s) (value v s)
  | AndThen a b => (value a s && value b s)%bool
  | OrElse a b => (value a s || value b s)%bool
  | Implies a b => implb (value a s) (value b s)
  | Conditional c a b => if value c s then value a s else value b s
  end.

Fixpoint in_bounds {A} (e : expression A) (i : Z) (s : state) : Prop :=
  match e with
  | Leaf _ (Some n) => 0 <= i < n
  | Store a _ _ => in_bounds a i s
  | Conditional c a b =>
      (value c s = false \/ in_bounds a i s) /\ (value c s = true \/ in_bounds b i s)
  | _ => True
  end.

Fixpoint defined {A} (e : expression A) (s : state) : Prop :=
  match e with
  | Leaf _ _ => True
  | Strict _ a b => defined a s /\ defined b s
  | Divide _ a d => defined a s /\ defined d s /\ value d s <> 0
  | Select a i => defined a s /\ defined i s /\ in_bounds a (value i s) s
  | Store a i v => defined a s /\ defined i s /\ defined v s /\ in_bounds a (value i s) s
  | AndThen a b | Implies a b => defined a s /\ (value a s = false \/ defined b s)
  | OrElse a b => defined a s /\ (value a s = true \/ defined b s)
  | Conditional c a b =>
      defined c s /\ (value c s = false \/ defined a s) /\ (value c s = true \/ defined b s)
  end.

(** * The two agree *)

Lemma evaluation {A} (e : expression A) s :
  match evaluate e s with
  | Some (x, length) =>
      defined e s /\ x = value e s /\ forall i, in_bounds e i s <-> within length i = true
  | None => ~ defined e s
  end.
Proof.
  induction e; simpl.
  { destruct length; simpl; repeat split; lia. }
  (* Follow the evaluation, with what is known of each operand. *)
  all: repeat match goal with
    | Operand : match evaluate ?e ?s with _ => _ end |- context [evaluate ?e ?s] =>
        destruct (evaluate e s) as [[? ?]|]; [destruct Operand as (? & -> & ?)|]
    | Bounds : forall i, in_bounds ?a i _ <-> _ |- context [in_bounds ?a _ _] =>
        setoid_rewrite Bounds
    | |- context [if within ?n ?i then _ else _] => destruct (within n i) eqn:?
    | |- context [if ?x =? 0 then _ else _] => destruct (Z.eqb_spec x 0)
    | |- context [if value ?c ?s then _ else _] => destruct (value c s)
    end.
  all: simpl; intuition congruence.
Qed.

Theorem aborts_where_def_is_false {A} (e : expression A) s : evaluate e s = None <-> ~ defined e s.
Proof. generalize (evaluation e s). destruct (evaluate e s) as [[]|]; intuition congruence. Qed.

Theorem gives_the_value {A} (e : expression A) s x length :
  evaluate e s = Some (x, length) -> x = value e s.
Proof. intros Evaluates. generalize (evaluation e s). now rewrite Evaluates. Qed.

(** A test without [*]. *)
Definition atom (e : expression bool) := Atom (defined e) (fun s => value e s = true).

Theorem an_atom_gives_its_evaluation e s r :
  gives (atom e) s r <-> option_map fst (evaluate e s) = r.
Proof.
  generalize (evaluation e s).
  destruct (evaluate e s) as [[[] ?]|], r as [[]|]; simpl; intuition congruence.
Qed.

(** The kernel takes a whole test without [*] for one atom. That changes neither [def] nor [may]. *)
Theorem atoms_can_be_split a b :
  same_test [] (atom (AndThen a b)) (And (atom a) (atom b)) /\
  same_test [] (atom (OrElse a b)) (Or (atom a) (atom b)).
Proof.
  split; intros s ? <-%same_outside_nil; (split; [|intros []]); simpl;
    destruct (value a s), (value b s); intuition congruence.
Qed.
