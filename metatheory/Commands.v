(** The rules for statements, sequences, conditionals and blocks. Each theorem is both the partial
    and the total form of its rule. *)

From Hoarex Require Export Weakest.

Theorem Spec k a P Q :
  (forall s, holds P s -> guard a s) ->
  (forall s t, same_outside (listed a) s t -> holds P s -> relation a s t ->
     holds Q t /\ forall u w, past P s u -> words a s t w -> past Q t (u ++ w)) ->
  valid k P (Statement a) Q.
Proof.
  intros Guard Effect s Pre. apply wp_statement. split; [auto|].
  intros w t (Same & R & W). destruct (Effect _ _ Same Pre R). auto.
Qed.

Theorem Skip k P : valid k P skip P.
Proof.
  apply Spec; simpl; [trivial|]. intros s t <-%same_outside_nil Pre _.
  split; [assumption|]. intros u w U ->. now rewrite app_nil_r.
Qed.

Theorem Emit k P a : valid k P (emit a) <{ holds P | cat (past P) (fun _ w => w = [a]) }>.
Proof.
  apply Spec; simpl; [trivial|]. intros s t <-%same_outside_nil Pre _.
  split; [assumption|]. intros u w U ->. now exists u, [a].
Qed.

Theorem Assign k xs defined values Q :
  let next s := set xs (values s) s in
  valid k <{ (fun s => defined s /\ holds Q (next s)) | (fun s => past Q (next s)) }>
    (Statement (assign xs defined values)) Q.
Proof.
  intros next s [Defined Pre]. apply wp_assign. repeat split; try assumption.
  intros u U. now rewrite app_nil_r.
Qed.

(** The values of the [named] variables are [k]; nothing mentions the other listed ones. *)
Theorem Forward correct a named others (k : state -> state) P :
  (forall x, In x (listed a) <-> In x named \/ In x others) ->
  ignores (listed a) k ->
  assertion_ignores others P -> ignores others (guard a) ->
  ignores others (relation a) -> ignores others (words a) ->
  let pre := also P (fun s => forall x, In x named -> s x = k s x) in
  let before t := set named (k t) t in
  (forall s, holds pre s -> guard a s) ->
  valid correct pre (Statement a)
    <{ (fun t => holds P (before t) /\ guard a (before t) /\ relation a (before t) t /\
         exists w, words a (before t) t w)
     | cat (fun t => past P (before t)) (fun t => words a (before t) t) }>.
Proof.
  intros Listed K [Formula Trace] G R W pre before Guard s Pre. specialize (Guard s Pre).
  apply wp_statement. split; [assumption|]. intros w t (Same & Related & Word).
  destruct Pre as [Pre Named]. simpl.
  assert (Earlier : same_outside others s (before t)).
  { intros x Hx. unfold before, set. destruct in_dec.
    - rewrite <- (K _ _ Same). auto.
    - apply Same. rewrite Listed. tauto. }
  unfold cat. rewrite <- (Formula _ _ Earlier), <- (Trace _ _ Earlier), <- (G _ _ Earlier).
  rewrite <- (R _ _ Earlier), <- (W _ _ Earlier). eauto 10.
Qed.

Theorem Seq k P c Q d R : valid k P c Q -> valid k Q d R -> valid k P (Sequence c d) R.
Proof.
  intros First Second s Pre. apply wp_sequence, (wp_weaken (First s Pre)).
  intros u m _ [Middle Past]. apply (wp_weaken (Second m Middle)). intros w t _ [Post Past'].
  split; [assumption|]. intros v V. rewrite app_assoc. auto.
Qed.

Theorem If k P t c d Q :
  valid k (also P (may t true)) c Q -> valid k (also P (may t false)) d Q ->
  (forall s, holds P s -> def t s) ->
  valid k P (Branch t c d) Q.
Proof.
  intros Then Else Def s Pre. apply wp_branch. split; [auto|].
  split; intros May; [exact (Then s (conj Pre May)) | exact (Else s (conj Pre May))].
Qed.

Theorem Local k P x start c Q :
  valid k P (Sequence start c) Q -> assertion_ignores [x] Q -> valid k P (Block x start c) Q.
Proof.
  intros Premise [Formula Trace] s Pre. apply wp_block, (wp_weaken (Premise s Pre)). intros w t _.
  now rewrite <- (Formula t (set [x] s t)), <- (Trace t (set [x] s t)) by apply same_outside_set.
Qed.
