(** What the rules' figures speak of: [may], [def], the variables that a command changes, and
    operations on assertions. *)

From Coq Require Export FunctionalExtensionality Classical Lia.
From Hoarex Require Export Semantics.

Fixpoint may (t : test) (outcome : bool) (s : state) : Prop :=
  match t with
  | Atom _ value => if outcome then value s else ~ value s
  | Either => True
  | Not a => may a (negb outcome) s
  | And a b => if outcome then may a true s /\ may b true s else may a false s \/ may b false s
  | Or a b => if outcome then may a true s \/ may b true s else may a false s /\ may b false s
  end.

Fixpoint def (t : test) (s : state) : Prop :=
  match t with
  | Atom defined _ => defined s
  | Either => True
  | Not a => def a s
  | And a b => def a s /\ (may a true s -> def b s)
  | Or a b => def a s /\ (may a false s -> def b s)
  end.

Lemma gives_may t s : forall b, gives t s (Some b) -> may t b s.
Proof.
  induction t; intros [] H; simpl in *; intuition (auto; congruence).
Qed.

Lemma has_an_outcome t s : may t true s \/ may t false s.
Proof. induction t; simpl; tauto. Qed.

Lemma may_gives t s : def t s -> forall b, may t b s -> gives t s (Some b).
Proof.
  induction t as [| |a IH|a IHa b IHb|a IHa b IHb]; intros Def outcome; simpl in *; auto.
  - destruct outcome; tauto.
  - discriminate.
  - destruct (has_an_outcome a s), outcome; intuition (auto; left; split; auto; discriminate).
  - destruct (has_an_outcome a s), outcome; intuition (auto; left; split; auto; discriminate).
Qed.

(** A test can abort exactly where [def] is false. *)
Theorem def_is_exact t s : def t s <-> ~ gives t s None.
Proof.
  split; [induction t; simpl; intuition (auto using gives_may)|].
  assert (None <> Some true /\ None <> Some false) by easy.
  induction t; simpl; [tauto | easy | assumption | ..].
  - pose proof (fun Def => may_gives t1 s Def true). tauto.
  - pose proof (fun Def => may_gives t1 s Def false). tauto.
Qed.

(** Elsewhere, its outcomes are those of [may]. *)
Theorem may_is_exact t s b : def t s -> may t b s <-> gives t s (Some b).
Proof. split; auto using may_gives, gives_may. Qed.

Fixpoint changes (c : command) : list var :=
  match c with
  | Statement a => listed a
  | Call k => listed (stands_for k)
  | Sequence c d | Branch _ c d => changes c ++ changes d
  | Loop _ c => changes c
  | Block x start c => remove Nat.eq_dec x (changes start ++ changes c)
  end.

Lemma changes_are_all c s w e :
  run no_bodies c s w e -> forall t, e = Stops t -> same_outside (changes c) s t.
Proof.
  induction 1; intros last E y Hy; try discriminate; simpl in *; rewrite ?in_app_iff in Hy.
  - injection E as <-. now apply H0.
  - now apply IHrun.
  - rewrite (IHrun1 _ eq_refl y), (IHrun2 _ E y); tauto.
  - apply IHrun; tauto.
  - apply IHrun; tauto.
  - now injection E as <-.
  - rewrite (IHrun1 _ eq_refl y), (IHrun2 _ E y); tauto.
  - destruct e; [injection E as <- | discriminate]. unfold set.
    destruct (in_dec Nat.eq_dec y [x]) as [|Other]; [reflexivity|].
    apply (IHrun _ eq_refl). intros Inside.
    apply Hy, in_in_remove; [simpl in Other; lia | assumption].
Qed.

(** The model's way to say that [f] mentions none of [xs]. *)
Definition ignores {A} (xs : list var) (f : state -> A) :=
  forall s t, same_outside xs s t -> f s = f t.

Definition assertion_ignores xs (P : assertion) :=
  ignores xs (holds P) /\ ignores xs (past P).

Lemma same_outside_set xs from s : same_outside xs s (set xs from s).
Proof. intros x Hx. unfold set. now destruct in_dec. Qed.

Lemma same_outside_nil s t : same_outside [] s t -> s = t.
Proof. intros H. extensionality x. now apply H. Qed.

Definition empty_word : trace := fun _ w => w = [].
Definition cat (U V : trace) : trace := fun s w => exists u v, w = u ++ v /\ U s u /\ V s v.

Inductive star (v : word -> Prop) : word -> Prop :=
| star_nil : star v []
| star_app u w : v u -> star v w -> star v (u ++ w).

(** [{ P | U }] *)
Notation "<{ P | U }>" := (Build_assertion P U) (P at level 99, U at level 99).

(** [{ P && F | U }] *)
Definition also (P : assertion) (F : formula) := <{ (fun s => holds P s /\ F s) | past P }>.

(** [P1 ==> P2], and [U1] is included in [U2] wherever [P1]. *)
Definition entails (P Q : assertion) :=
  forall s, holds P s -> holds Q s /\ forall w, past P s w -> past Q s w.

Definition assign (xs : list var) (defined : formula) (values : state -> state) : statement :=
  {| listed := xs; guard := defined; relation s t := forall x, In x xs -> t x = values s x;
     words _ _ w := w = [] |}.

Definition emits (w : word) : statement :=
  {| listed := []; guard _ := True; relation _ _ := True; words _ _ v := v = w |}.

Definition skip := Statement (emits []).
Definition emit (a : event) := Statement (emits [a]).

Ltac invert H := inversion H; subst; clear H.
