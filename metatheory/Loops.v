(** The rules for loops: While, While*, and While with a variant of one part or several. *)

From Coq Require Import Inverse_Image.
From Hoarex Require Export Order Structural.

Lemma loop_keeps I t c :
  (forall s w e, holds I s -> may t true s -> run no_bodies c s w e -> ends_in I I s w e) ->
  (forall s, holds I s -> def t s) ->
  forall s w e, run no_bodies (Loop t c) s w e -> holds I s ->
    ends_in I (also I (may t false)) s w e.
Proof.
  intros Body Def s w e Run. remember (Loop t c) as loop eqn:E.
  induction Run; invert E; intros Pre.
  - now apply (def_is_exact t s); auto.
  - simpl. split; [auto using gives_may|]. intros u U. now rewrite app_nil_r.
  - apply (Body s w Aborts); auto using gives_may.
  - destruct (Body _ _ _ Pre (gives_may _ _ _ H) Run1) as [Middle Past].
    specialize (IHRun2 eq_refl Middle). destruct e; [|assumption]. destruct IHRun2 as [Post Past'].
    split; [assumption|]. intros v V. rewrite app_assoc. auto.
Qed.

Theorem While I t c :
  valid Partial (also I (may t true)) c I -> (forall s, holds I s -> def t s) ->
  valid Partial I (Loop t c) (also I (may t false)).
Proof.
  intros Premise Def s Pre. split; [|discriminate].
  intros w e Run. apply (loop_keeps I t c); try assumption.
  intros s' w' e' Invariant May. now apply (Premise s').
Qed.

(** [v] is plain: it does not depend on the state. *)
Theorem WhileStar I t c (v : word -> Prop) :
  valid Partial <{ (fun s => I s /\ may t true s) | empty_word }> c <{ I | (fun _ => v) }> ->
  (forall s, I s -> def t s) ->
  valid Partial <{ I | empty_word }> (Loop t c)
    <{ (fun s => I s /\ may t false s) | (fun _ => star v) }>.
Proof.
  intros Premise Def.
  assert (Longer : forall u w, star v u -> v w -> star v (u ++ w)).
  { intros u w U W. induction U; [|rewrite <- app_assoc; now constructor].
    simpl. rewrite <- (app_nil_r w). auto using star. }
  eapply Conseq; [|apply (While <{ I | (fun _ => star v) }>); [|assumption] | now intros s].
  - intros s Pre. split; [assumption|]. intros w ->. constructor.
  - intros s Pre. split; [|discriminate]. intros w e Run. apply (Premise s Pre) in Run.
    destruct e; [|assumption]. destruct Run as [Post Word]. split; [assumption|].
    intros u U. apply Longer; [assumption | now apply (Word [])].
Qed.

(** [While[e1, e2, ...]], for a variant of [n] parts. The premise holds for all values [Ks]:
    Interpretations.v gets that from the kernel's one premise with constants. *)
Theorem WhileLexicographic k I t c n (variant : state -> list Z) :
  (forall s, length (variant s) = n) ->
  (forall Ks, length Ks = n ->
     valid k (also (also I (may t true)) (fun s => variant s = Ks)) c
       (also I (fun s => descends (variant s) Ks))) ->
  (forall s, holds I s -> def t s) ->
  valid k I (Loop t c) (also I (may t false)).
Proof.
  intros Length Premise Def.
  pose (Round s Pre May := Premise (variant s) (Length s) s (conj (conj Pre May) eq_refl)).
  intros s Pre. split.
  - intros w e Run. apply (loop_keeps I t c); try assumption. intros s' w' e' Invariant May Run'.
    apply (Round s' Invariant May) in Run'. destruct e'; simpl in *; tauto.
  - intros IsTotal. revert Pre. induction s as [s Lower]
      using (well_founded_ind (wf_inverse_image _ _ _ variant below_well_founded)).
    intros Pre D. invert D; destruct (Round s Pre ltac:(now apply gives_may)) as [Ends Halts].
    + now apply Halts.
    + destruct (Ends w (Stops m)) as [[Middle Descends] _]; [assumption|].
      apply (Lower m); try assumption. split; [now rewrite !Length | assumption].
Qed.

(** [While[e]] *)
Theorem WhileTotal k I t c (e : state -> Z) :
  (forall K, valid k (also (also I (may t true)) (fun s => e s = K)) c
               (also I (fun s => e s < K))) ->
  (forall s, holds I s -> may t true s -> e s >= 0) ->
  (forall s, holds I s -> def t s) ->
  valid k I (Loop t c) (also I (may t false)).
Proof.
  intros Premise Bound. apply (WhileLexicographic k I t c 1 (fun s => [e s])); [reflexivity|].
  intros Ks _ s [[Pre May] <-]. apply (wp_weaken (Premise (e s) s (conj (conj Pre May) eq_refl))).
  specialize (Bound s Pre May). simpl. tauto.
Qed.
